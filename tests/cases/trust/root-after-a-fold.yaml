# The lower branch ends on the way, so the upper one is the only root.
interval: [0, 2]
unknowns: [x]
equations:
  - x^3 - 3*x = 36*step(t - 1) - 18
initial: {x: -3}
