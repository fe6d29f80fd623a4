interval: [0, 2]
unknowns: [y]
equations:
  - y = 1 + integral(y(s), s, 0, 2*t)
