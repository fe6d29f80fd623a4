interval: [0, 5]
unknowns: [y]
equations:
  - y' = i*y(t/2)^2
initial: {y: 1}
