interval: [0, 2]
unknowns: [v]
equations:
  - (50*step(t - 1) - v)/1000 = 1e-14*(exp(v/0.025) - 1)
