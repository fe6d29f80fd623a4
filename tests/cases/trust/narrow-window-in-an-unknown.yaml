interval: [0, 2]
unknowns: [y, x, p]
equations:
  - x' = 1
  - p = 1 + 1e4*step(1 - ((x - 0.6)/5e-5)^2)
  - y' = p
initial: {x: 0, y: 0}
