interval: [0, 10]
unknowns: [x, y]
equations:
  - x = 1000*exp(-((t - 2)/1e-3)^2)
  - y' = 1 + conv(x, x)
initial: {y: 0}
