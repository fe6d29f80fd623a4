interval: [0, 12]
unknowns: [y]
equations:
  - y' = cos(t) + sin(t - sin(t)^2/2) - y(t - sin(t)^2/2)
initial: {y: 0}
