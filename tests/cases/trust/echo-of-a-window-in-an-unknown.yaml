interval: [0, 1.6]
unknowns: [y, x, p]
equations:
  - x' = 1
  - p = 1 + 1e4*step(1 - ((x - 0.6078)/5e-5)^2)
  - y' = p(t - 0.2)
initial: {x: 0, y: 0}
history: {p: 1}
