interval: [0, 2]
unknowns: [L]
equations:
  - L - 1/L^2 = -5*step(t - 1)
initial: {L: 1}
