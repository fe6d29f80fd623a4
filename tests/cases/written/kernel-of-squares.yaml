interval: [0, 6]
unknowns: [y]
equations:
  - y' = -y + exp(-t) - exp(-2*t) - conv(m, y)
initial: {y: 1}
kernels: {m: y^2}
