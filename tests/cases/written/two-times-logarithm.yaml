interval: [0, 2]
unknowns: [y]
equations:
  - y = 1 - t*(2*log(t) + 2*log(2) - 2) + integral(log(t^2 - s^2)*y(s), s, 0, t)
