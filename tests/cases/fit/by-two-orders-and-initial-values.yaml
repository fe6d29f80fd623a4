interval: [0, 3]
unknowns: [y]
parameters: {a: 1.6, b: 0.4, c: 0.5, y0: 1, v: 0.3}
equations:
  - D(y, a) + c*D(y, b) + y = 0
initial: {y: y0, y': v}
