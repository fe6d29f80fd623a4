interval: [0, 3]
unknowns: [y]
equations:
  - y' = integral((t - s)^(-0.7)*y(s), s, -inf, t)/gamma(0.3)
initial: {y: 1}
history: {y: exp(t)}
