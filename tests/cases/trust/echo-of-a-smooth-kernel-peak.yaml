interval: [0, 10]
unknowns: [y]
kernels:
  k: exp(-((t - 1.3)/0.004)^2)/(0.004*sqrt(pi))
equations:
  - y = conv(k, y) + exp(-((t - 0.4)/0.004)^2)
