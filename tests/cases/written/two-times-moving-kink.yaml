interval: [0, 1]
unknowns: [y]
equations:
  - y = t + (0.3*t - t^2/2 + max(t - 0.3, 0)^2) - integral(abs(y(t) - y(s) - 0.3), s, 0, t)
