interval: [0, 2]
unknowns: [y]
equations:
  - y = 1 - integral((t^2 - s^2)^(-0.8)*2*s*y(s), s, 0, t)/gamma(0.2)
