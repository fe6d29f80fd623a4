interval: [1e9, 1e9 + 1]
unknowns: [y]
equations:
  - y' = step(t - 1e9 - 0.3)
initial: {y: 0}
