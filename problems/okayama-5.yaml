# Example 5 of T. Okayama, arXiv:2507.12406. The kernel is cos(t).
name: Okayama, example 5
interval: [0, 2]
unknowns: [p]
kernels:
  f:
    laplace: s/(1 + s^2)
equations:
  - p = conv(f, sqrt(t))
exact:
  p: gamma(1.5)*t^1.5*mittag_leffler(-t^2, 2, 2.5)
