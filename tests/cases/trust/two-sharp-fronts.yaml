interval: [0, 5]
unknowns: [y]
kernels:
  k: {laplace: exp(20000*(1 - sqrt(1 + s/10000))) - 0.5*exp(60000*(1 - sqrt(1 + s/10000)))}
equations:
  - y = conv(k, 1)
