interval: [0, 20]
unknowns: [y]
equations:
  - y = 1 - sin(t^2)/t + integral(cos(t*s)*y(s), s, 0, t)
