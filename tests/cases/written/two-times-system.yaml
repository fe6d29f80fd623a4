interval: [0, 3]
unknowns: [x, y]
equations:
  - x' = -y + integral(t/(1 + (t*x(s))^2)*y(s), s, 0, t) + atan(t*cos(t)) - atan(t)
  - D(y, 1) = x + x(t/2)^2 - (1 + x)/2
initial: {x: 1, y: 0}
