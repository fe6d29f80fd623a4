interval: [0, 3]
unknowns: [y]
equations:
  - conv(exp(i*t)/sqrt(t), y) = 2*sqrt(t)*exp(i*t)
