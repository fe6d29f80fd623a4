interval: [0, 3]
unknowns: [y]
equations:
  - y' = integral(y(s)/(1 + t + s), s, 0, t) - step(t - 1)*log((1 + 2*t)/(2 + t))
initial: {y: 0}
events: [{at: 1, set: {y: 1}}]
