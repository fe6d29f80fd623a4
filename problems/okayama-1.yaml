# Example 1 of T. Okayama, arXiv:2507.12406. The kernel is t.
name: Okayama, example 1
interval: [0, 2]
unknowns: [p]
kernels:
  f:
    laplace: 1/s^2
equations:
  - p = conv(f, sqrt(t))
exact:
  p: 4/15*t^2.5
