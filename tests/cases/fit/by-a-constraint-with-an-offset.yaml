# A change of y that is nothing beside y still changes the slopes.
interval: [0, 5]
unknowns: [y]
parameters: {k: 1, c: 1}
equations:
  - exp(y - 1e8) + k*(y - 1e8) = c*t
initial: {y: 1e8}
