interval: [0, 8]
unknowns: [y]
kernels:
  k: {laplace: "exp(-s)*500/(s + 500)"}
equations:
  - y = conv(k, y) + 1000*step(t - 0.4)*step(0.401 - t)
