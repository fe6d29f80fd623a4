interval: [0, 3]
unknowns: [y]
equations:
  - y = 1 - t^2/2 + integral(abs(t - 2*s)*y(s), s, 0, t)
