# The pulse lies within the margin in which a jump's time is uncertain, but it has only kinks.
interval: [0, 1]
unknowns: [x, y]
equations:
  - D(x, 0.5) = 2*sqrt(t/pi)
  - y = max(1 - abs(x - 0.625)*2^26, 0)
initial: {x: 0}
