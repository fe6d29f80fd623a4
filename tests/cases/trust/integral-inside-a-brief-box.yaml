# The box lies within the margin of its jumps, but its integral does not jump.
interval: [0, 22.5]
unknowns: [y, x]
equations:
  - D(x, 0.5) = 2*sqrt(t/pi)
  - y' = step(x - 19.75 + 2^-20)*step(19.75 + 2^-20 - x)*2^19
initial: {x: 0, y: 0}
