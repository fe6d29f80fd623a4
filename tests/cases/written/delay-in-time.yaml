interval: [0, 12]
unknowns: [y]
equations:
  - y' = cos(t) + sin(t - 1 - sin(t)/2) - y(t - 1 - sin(t)/2)
initial: {y: 0}
history: {y: sin(t)}
