interval: [0, 1]
unknowns: [y]
equations:
  - D(y, t) + y = 2*t^(2 - t)/gamma(3 - t) + t^2
initial: {y: 0}
