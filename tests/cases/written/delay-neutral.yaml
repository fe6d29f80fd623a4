interval: [0, 3]
unknowns: [y]
equations:
  - y' = y + y'(t/2)/2 - y(t/2)/2
initial: {y: 1}
