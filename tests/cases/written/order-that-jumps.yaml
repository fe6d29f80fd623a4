interval: [0, 2]
unknowns: [y]
equations:
  - D(y, a) = 2*t^(2 - a)/gamma(3 - a)
initial: {y: 0}
define: {a: 0.4 + 0.4*step(t - 1)}
