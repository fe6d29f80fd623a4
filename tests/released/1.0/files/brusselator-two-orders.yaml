name: Fractional Brusselator with two orders
interval: [0, 220]
unknowns: [x, y]
equations:
  - D(x, 1.3) = 1 - 4*x + x^2*y
  - D(y, 0.8) = 3*x - x^2*y
initial: {x: 1.2, x': 1, y: 2.8}
