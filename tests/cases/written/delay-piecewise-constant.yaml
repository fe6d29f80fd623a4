interval: [0, 5]
unknowns: [y]
equations:
  - y' = -y(floor(t))/2
initial: {y: 1}
