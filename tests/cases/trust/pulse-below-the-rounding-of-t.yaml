interval: [0, 200]
unknowns: [y]
equations:
  - y' = (step(t - 168) - step(t - 168 - 1e-15))/1e-15
initial: {y: 0}
