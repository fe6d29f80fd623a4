# A nonlinear Abel equation under periodic forcing.
name: Superfluidity (Levinson)
interval: [0, 40]
unknowns: [u]
equations:
  - u = -I((u - sin(t))^3, 0.5)
