# Example 4 of T. Okayama, arXiv:2507.12406. The kernel is exp(t).
name: Okayama, example 4
interval: [0, 2]
unknowns: [p]
kernels:
  f:
    laplace: 1/(s - 1)
equations:
  - p = conv(f, sqrt(t))
exact:
  p: sqrt(pi)/2*exp(t)*erf(sqrt(t)) - sqrt(t)
