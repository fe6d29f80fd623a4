interval: [0, 10]
unknowns: [x]
equations:
  - x = 100*(step(t - 2) - step(t - 2.01))
outputs:
  z: conv(x, x)
