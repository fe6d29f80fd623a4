interval: [0, 10]
unknowns: [y]
equations:
  - integral(y'(s)/(t - s)^0.3, s, -inf, t)/gamma(0.7) + y = 1 + sin(t) + sin(t + 0.15*pi)
initial: {y: 1}
history: {y: 1 + sin(t)}
