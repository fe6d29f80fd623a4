interval: [0, 10]
unknowns: [y]
kernels:
  k: 90*step(t - 1.5)*step(1.51 - t)
equations:
  - y = conv(k, y) + step(0.01 - t)
