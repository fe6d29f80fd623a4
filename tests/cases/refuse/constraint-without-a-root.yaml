interval: [0, 2]
unknowns: [y]
equations:
  - y^2 + 1 + t = 0
