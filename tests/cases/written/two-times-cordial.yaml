interval: [0, 2]
unknowns: [y]
equations:
  - y = 1 - pi/8 + t*(1 - 1/4) + integral(y(s)/sqrt(t^2 - s^2), s, 0, t)/4
