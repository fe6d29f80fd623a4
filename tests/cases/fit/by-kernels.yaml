interval: [0, 3]
unknowns: [y]
parameters: {tau: 2, b: 0.7, r: 1.5, a: 0.4}
kernels:
  z: {laplace: 1/(1 + (tau*s)^b)}
equations:
  - y = 1 - conv(z, y) - conv(exp(-r*t)/t^a, y)
