interval: [0, 1]
unknowns: [y]
equations:
  - y'' = -4*exp(y)
initial: {y: 0}
conditions: [y(1) = 0]
