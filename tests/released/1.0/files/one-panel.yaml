interval: [0, 1]
unknowns: [y]
equations:
  - y = 1 - I(y, 1)
solver: {method: sinc-de, weights: stenger, n: 8, d: 1.5}
