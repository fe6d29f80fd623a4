interval: [0, 6]
unknowns: [y, z]
equations:
  - y' + abs(z) + max(z, 0) + z/(1 + abs(z)) = cos(t)
  - z = y - sin(t)
initial: {y: 0}
