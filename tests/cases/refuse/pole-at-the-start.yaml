interval: [0, 2]
unknowns: [y]
equations:
  - y' = 1/t
initial: {y: 1}
