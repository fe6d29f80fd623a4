interval: [1, 2]
unknowns: [y]
equations:
  - y = (sqrt(1 + 1e-26*t) - 1)/1e-30
