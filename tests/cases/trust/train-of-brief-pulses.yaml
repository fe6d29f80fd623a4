interval: [0, 200]
unknowns: [y]
equations:
  - y' = step(1e-10 - mod(t, 1))/1e-10
initial: {y: 0}
