interval: [0, 2]
unknowns: [y]
equations:
  - D(y, a) + y = gamma(1.6)*t^(0.6 - a)/gamma(1.6 - a) + 1 + t^0.6
initial: {y: 1}
define: {a: 0.6 - 0.1*t}
