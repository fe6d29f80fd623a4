interval: [0, 6]
unknowns: [y]
equations:
  - conv(exp(i*t), y) = (exp(2*i*t) - exp(i*t))/i
