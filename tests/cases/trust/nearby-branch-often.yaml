interval: [0, 10]
unknowns: [x, y]
equations:
  - x'' = -x
  - y^2 = x^2 + 1e-7
initial: {x: 1, x': 0, y: -1}
