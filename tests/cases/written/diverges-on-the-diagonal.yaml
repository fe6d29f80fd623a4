interval: [0, 2]
unknowns: [y]
equations:
  - y = 1 + integral(y(s)/(t^2 - s^2 + t - s), s, 0, t)
