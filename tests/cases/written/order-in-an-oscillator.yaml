interval: [0, 5]
unknowns: [y]
equations:
  - y'' + D(y, a) + y = 2 + 2*t^(2 - a)/gamma(3 - a) + t^2
initial: {y: 0, y': 0}
define: {a: 1 - exp(-t)/2}
