interval: [0, 2]
unknowns: [y]
parameters: {k: 1}
equations:
  - y' = k*y^2
initial: {y: 1}
