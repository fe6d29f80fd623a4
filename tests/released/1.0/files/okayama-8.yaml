name: Okayama, example 8
interval: [0, 2]
unknowns: [p]
kernels:
  f:
    laplace: s^(-4/3)
equations:
  - p = conv(f, sqrt(t))
exact:
  p: gamma(3/2)/gamma(17/6)*t^(11/6)
