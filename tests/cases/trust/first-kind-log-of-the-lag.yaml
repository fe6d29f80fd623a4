interval: [0, 0.8]
unknowns: [y]
equations:
  - conv(log(t), y) = t*log(t) - t + t^2*(log(t)/2 - 3/4)
