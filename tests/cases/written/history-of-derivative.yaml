interval: [0, 3]
unknowns: [y]
equations:
  - integral(y'(s)/sqrt(pi*(t - s)), s, -inf, t) = exp(t)
initial: {y: 1}
history: {y: exp(t), y': exp(t)}
