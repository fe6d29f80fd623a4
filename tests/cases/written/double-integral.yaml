interval: [0, 5]
unknowns: [y]
equations:
  - y = 1 - integral(integral(y(u), u, 0, s), s, 0, t)
