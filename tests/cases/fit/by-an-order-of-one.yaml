interval: [0, 3]
unknowns: [y]
parameters: {a: 1}
equations:
  - D(y, a) = -y
initial: {y: 1, y': 0}
