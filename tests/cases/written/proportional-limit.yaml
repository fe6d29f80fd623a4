interval: [0, 4]
unknowns: [y]
equations:
  - y' = exp(t/2) + integral(y(s), s, t/2, t)
initial: {y: 1}
