# The kernel is 1, so its derivative is nothing but rounding.
interval: [0, 2]
unknowns: [y]
equations:
  - conv((1 + t)/sqrt(1 + 2*t + t^2), y) = sin(t)
