# A nonlinear equation whose source term is made to fit a known solution.
name: Diethelm-Ford-Freed
interval: [0, 1]
unknowns: [y]
parameters: {a: 0.5}
define:
  source: 40320/gamma(9 - a)*t^(8 - a) - 3*gamma(5 + a/2)/gamma(5 - a/2)*t^(4 - a/2) + 9/4*gamma(a + 1)
equations:
  - D(y, a) = source + (1.5*t^(a/2) - t^4)^3 - y^1.5
initial: {y: 0}
exact:
  y: (1.5*t^(a/2) - t^4)^2
