interval: [0, 5]
unknowns: [y]
equations:
  - y = 1 - (1 - exp(-1000*(1 + t)*t))/2 + integral(500*(1 + t)*exp(-1000*(1 + t)*(t - s))*y(s), s, 0, t)
