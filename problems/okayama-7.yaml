# Example 7 of T. Okayama, arXiv:2507.12406. The kernel is log(t).
name: Okayama, example 7
interval: [0, 2]
unknowns: [p]
kernels:
  f:
    laplace: -(euler_gamma + log(s))/s
equations:
  - p = conv(f, sqrt(t))
