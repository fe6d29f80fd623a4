interval: [0, 3]
unknowns: [y]
equations:
  - integral(exp(t*s)*y(s), s, 0, t) = (exp(t^2 + t) - 1)/(t + 1)
