interval: [0, 2]
unknowns: [y]
equations:
  - y = (exp(i*t) - 1 - i*t)/t^2
