# A nonlinear Abel equation with two singular exponents at the start.
name: Surface temperature of a projectile (Lighthill)
interval: [0, 1]
unknowns: [u]
kernels:
  k: sqrt(3)/pi*t^(-2/3)
equations:
  - u = 1 - conv(k, t^(1/3)*u^4)
