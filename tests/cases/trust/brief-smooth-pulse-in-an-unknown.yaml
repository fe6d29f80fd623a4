# The pulse lies within the margin in which a jump's time is uncertain, but its denominator never vanishes.
interval: [0, 0.78008998671658614]
unknowns: [x, y]
equations:
  - D(x, 0.5) = 2*sqrt(t/pi)
  - y = 1/cosh((x - 0.375)*2^26)^2
initial: {x: 0}
