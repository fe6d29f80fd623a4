interval: [0, 10]
unknowns: [y]
equations:
  - i*y' = y/2 + conv(y, y)*(-i)
initial: {y: 1}
