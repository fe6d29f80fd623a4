interval: [0, 5]
unknowns: [y]
equations:
  - y' = -integral(exp(-2*u)*y(t - u), u, 0, t)
initial: {y: 1}
