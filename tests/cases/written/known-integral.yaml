interval: [0, 2]
unknowns: [y]
equations:
  - y' = integral(exp(t*s), s, 0, 1)*t
initial: {y: 1}
