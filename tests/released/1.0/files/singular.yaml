interval: [0, 1]
unknowns: [u]
equations:
  - I(u, 0.5) = 1
