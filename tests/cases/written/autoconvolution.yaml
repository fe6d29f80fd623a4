interval: [0, 2]
unknowns: [y]
equations:
  - conv(y, y) = t*exp(t)
initial: {y: 1}
