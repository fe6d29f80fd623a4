interval: [0, 10]
unknowns: [y]
equations:
  - y' = 1 + 1e6*integral(exp(-((t - s - 30)/1e-3)^2)*y(s), s, -inf, t)
initial: {y: 0}
history: {y: exp(-((t + 24)/1e-3)^2)}
