interval: [0, 1]
unknowns: [y]
equations:
  - y = (t
