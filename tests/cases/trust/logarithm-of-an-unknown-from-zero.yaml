# The equations have no value while x stays at its initial value.
interval: [0, 0.7]
unknowns: [x, y]
equations:
  - x' = 2*(1 + x^2)
  - y' = log(atan(x))
initial: {x: 0, y: 0}
