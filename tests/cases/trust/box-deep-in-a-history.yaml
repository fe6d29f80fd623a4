interval: [0, 4]
unknowns: [y]
equations:
  - y' = integral(exp(-0.01*(t - s))*y(s), s, -inf, t)
initial: {y: 0}
history:
  y: step(t + 24) - step(t + 23.99)
