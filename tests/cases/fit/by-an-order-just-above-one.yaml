interval: [0, 5]
unknowns: [y]
parameters: {a: 1.001, k: 1}
equations:
  - D(y,a) = -k*y
initial: {y: 1, y': 0}
