interval: [0, 2]
unknowns: [a, b]
equations:
  - (1 + b^2)*(a' - b') = (1 + sin(t)^2)*exp(t)
  - (1 + b^2)*(a' - b') + b = (1 + sin(t)^2)*exp(t) + sin(t)
initial: {a: 1, b: 0}
