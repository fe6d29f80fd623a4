# A power-law tail, followed over a million time constants.
name: Fractional relaxation over a long interval
interval: [0, 1.0e+6]
unknowns: [y]
parameters: {alpha: 0.8, lambda: 1}
equations:
  - D(y, alpha) = -lambda*y
initial: {y: 1}
