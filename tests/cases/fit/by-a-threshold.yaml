interval: [0, 3]
unknowns: [y]
parameters: {c: 0.6, k: 0.5}
equations:
  - y' = 1 - k*y*step(y - c)
initial: {y: 0}
