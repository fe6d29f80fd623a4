# Example 9 of T. Okayama, arXiv:2507.12406. The kernel is a step at t = 1, which one Sinc panel cannot resolve.
name: Okayama, example 9
interval: [0, 2]
unknowns: [p]
kernels:
  f:
    laplace: exp(-s)/s
equations:
  - p = conv(f, sqrt(t))
exact:
  p: 2/3*max(t - 1, 0)^1.5
