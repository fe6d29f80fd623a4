interval: [0, pi]
unknowns: [y]
equations:
  - y'' = -y
initial: {y: 0}
conditions: [y(pi) = 1]
