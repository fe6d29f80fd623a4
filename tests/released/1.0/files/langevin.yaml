name: Generalised Langevin equation
interval: [0, 20]
unknowns: [C]
parameters: {a: 0.5, friction: 1}
kernels:
  K: friction*t^(-a)/gamma(1 - a)
equations:
  - C' = -conv(K, C)
initial: {C: 1}
outputs:
  msd: 2*I(C, 2)
