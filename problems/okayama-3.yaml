# Example 3 of T. Okayama, arXiv:2507.12406. The kernel is the Bessel function J0(2√t).
name: Okayama, example 3
interval: [0, 2]
unknowns: [p]
kernels:
  f:
    laplace: exp(-1/s)/s
equations:
  - p = conv(f, sqrt(t))
exact:
  p: (sin(2*sqrt(t)) - 2*sqrt(t)*cos(2*sqrt(t)))/4
