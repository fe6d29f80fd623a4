interval: [0, 8]
unknowns: [y]
equations:
  - y = 0.5*y(t - 1) + 0.4*y(t - 1.37) + exp(-((t - 0.3)/0.002)^2)
history: {y: 0}
