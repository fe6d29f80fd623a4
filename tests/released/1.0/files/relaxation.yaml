name: Fractional relaxation
interval: [0, 1]
unknowns: [y]
parameters: {alpha: 0.5, lambda: 1}
equations:
  - D(y, alpha) = -lambda*y
initial: {y: 1}
exact:
  y: mittag_leffler(-lambda*t^alpha, alpha)
