interval: [0, 3]
unknowns: [y]
equations:
  - y' = -1 + t/3 - t^2/18 - integral(step(t - 3*s)*y(s), s, 0, t)
initial: {y: 1}
