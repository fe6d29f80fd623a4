interval: [0, 1.1]
unknowns: [y, x, p]
equations:
  - x' = 1
  - p = 1e6*exp(-abs(x - 0.476)/5e-7)
  - y' = p(t - 0.263)
initial: {x: 0, y: 0}
history: {p: 0}
