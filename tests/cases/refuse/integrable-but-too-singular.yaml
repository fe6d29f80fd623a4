interval: [0, 2]
unknowns: [y]
equations:
  - y' = t^(-0.999)
initial: {y: 1}
