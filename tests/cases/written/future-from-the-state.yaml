interval: [0, 2]
unknowns: [y]
equations:
  - y' = 1 + y(y)
initial: {y: 0}
