interval: [0, 2]
unknowns: [y]
equations:
  - y' = -sign(y)
initial: {y: 1}
