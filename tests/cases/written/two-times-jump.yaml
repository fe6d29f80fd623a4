interval: [0, 3]
unknowns: [y]
equations:
  - y = step(t - 1) + 1 - log((1 + 2*t)/(1 + t)) - step(t - 1)*log((1 + 2*t)/(2 + t)) + integral(y(s)/(1 + t + s), s, 0, t)
