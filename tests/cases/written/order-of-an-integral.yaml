interval: [0, 3]
unknowns: [y]
equations:
  - y = t + t^(1 + a)/gamma(2 + a) - I(y, a)
define: {a: 0.7 + 0.5*sin(t)}
