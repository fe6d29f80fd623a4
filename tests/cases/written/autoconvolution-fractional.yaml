interval: [0, 3]
unknowns: [y]
equations:
  - y = sqrt(t) + pi*t^2/8 - conv(y, y)
