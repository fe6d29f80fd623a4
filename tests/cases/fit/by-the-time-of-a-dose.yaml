interval: [0, 3]
unknowns: [y]
parameters: {c: 0.6, dose: 2, k: 1.5}
equations:
  - D(y, 1.4) = -k*y
initial: {y: 0, y': 0}
events:
  - {at: [c, 2], set: {y: y + dose}}
