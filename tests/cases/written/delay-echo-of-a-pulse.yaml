interval: [0, 40]
unknowns: [y]
equations:
  - y = exp(-((t - 3)/0.01)^2) + y(t/10)/2
