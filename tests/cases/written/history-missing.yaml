interval: [0, 2]
unknowns: [y]
equations:
  - y' = -integral(y(s), s, t - 1, t)
initial: {y: 1}
