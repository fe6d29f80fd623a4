interval: [0, 2]
unknowns: [y]
equations:
  - y = 1 + I(y, 0.5)
events: [{at: 1, set: {y: 0}}]
