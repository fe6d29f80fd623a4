interval: [0, 3]
unknowns: [y]
parameters: {k: 0.8, b: 2}
equations:
  - y'' = k^2*y
initial: {y: 1}
conditions: [y(3) = b]
