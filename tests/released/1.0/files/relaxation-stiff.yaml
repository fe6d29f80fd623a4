name: Stiff fractional relaxation
interval: [0, 1]
unknowns: [y]
parameters: {alpha: 0.5, lambda: 1.0e+6}
equations:
  - D(y, alpha) = -lambda*y
initial: {y: 1}
