interval: [0, 3]
unknowns: [y]
equations:
  - y(t) = f(t) + integral(K(t, s)*y(s), s, 0, t)
define:
  K(x, u): 1/(1 + x + u)
  f(t): 1 - log((1 + 2*t)/(1 + t))
