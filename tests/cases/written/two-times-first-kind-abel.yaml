interval: [0, 2]
unknowns: [y]
equations:
  - integral(y(s)/sqrt(exp(t) - exp(s)), s, 0, t) = 2*sqrt(exp(t) - 1)
