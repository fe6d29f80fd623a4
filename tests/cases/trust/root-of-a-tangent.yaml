interval: [0, 2]
unknowns: [x]
equations:
  - tan(x) = 10*step(t - 1)
