interval: [0, 1]
unknowns: [y]
equations:
  - y'' = -exp(y)
initial: {y: 0}
conditions: [y(1) = 0]
guess: {y': 10}
