interval: [0, 2]
unknowns: [y]
equations:
  - y' = -integral(y(s)/sqrt(t - s), s, -inf, t)
initial: {y: 1}
history: {y: 1}
