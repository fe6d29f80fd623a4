interval: [0, 2*pi]
unknowns: [y]
equations:
  - y'' + y' + y = cos(t)
conditions:
  - y(2*pi) = y(0)
  - y'(2*pi) = y'(0)
