interval: [0, 1]
unknowns: [y]
equations:
  - y = 1/sqrt(t) - 2*atan(sqrt(t/(1 + t)))/sqrt(1 + t) + integral(y(s)/(1 + t + s), s, 0, t)
