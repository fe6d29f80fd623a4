interval: [0, 6]
unknowns: [y]
equations:
  - y' = y - t*y*integral(exp(t*(s - t) - s)*y(s), s, t - 1, t) + exp(t) - 1
initial: {y: 1}
history: {y: exp(t)}
