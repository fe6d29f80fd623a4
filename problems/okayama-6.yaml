# Example 6 of T. Okayama, arXiv:2507.12406. The kernel is sin(t)/t.
name: Okayama, example 6
interval: [0, 2]
unknowns: [p]
kernels:
  f:
    laplace: atan(1/s)
equations:
  - p = conv(f, sqrt(t))
