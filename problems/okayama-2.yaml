# Example 2 of T. Okayama, arXiv:2507.12406. The kernel is t, and the integrand has poles at ±i.
name: Okayama, example 2
interval: [0, 2]
unknowns: [p]
kernels:
  f:
    laplace: 1/s^2
equations:
  - p = conv(f, sqrt(t)/(1 + t^2))
