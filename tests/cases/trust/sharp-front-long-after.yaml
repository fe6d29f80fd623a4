interval: [0, 3000]
unknowns: [y]
kernels:
  k: {laplace: exp(5000*(1 - sqrt(1 + 4*s/10000)))}
equations:
  - y = conv(k, 1)
