# Two constant-phase elements in a row, with no path from them to the ground.
interval: [0, 4]
unknowns: [a, b, c]
equations:
  - D(a, 0.5) - D(b, 0.5) = 1 - a
  - D(a, 0.5) - 2*D(b, 0.5) + D(c, 0.5) = 0
  - D(b, 0.5) - D(c, 0.5) = c
initial: {a: 0.5, b: 0.5, c: 0.5}
