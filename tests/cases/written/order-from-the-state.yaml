interval: [0, 2]
unknowns: [y]
equations:
  - D(y, 0.9 - 0.5*y/(1 + y)) = 2*t^(2 - b)/gamma(3 - b)
initial: {y: 0}
define: {b: 0.9 - 0.5*t^2/(1 + t^2)}
