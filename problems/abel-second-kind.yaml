# A linear equation with a weakly singular kernel.
name: Abel equation of the second kind
interval: [0, 2]
unknowns: [u]
kernels:
  k: 1/sqrt(t)
equations:
  - u = 2*sqrt(t) - conv(k, u)
