interval: [0, 10]
unknowns: [y]
kernels:
  k: {table: echo-of-a-kernel-peak.csv}
equations:
  - y = conv(k, y) + step(0.01 - t)
