# The pulse is in an unknown, so no list of times foretells it.
interval: [0, 12]
unknowns: [x, y]
equations:
  - x' = 1
  - y = 0.9*y(t - 1) + 1/cosh((x - 0.5)/0.003)
initial: {x: 0}
history: {y: 0}
