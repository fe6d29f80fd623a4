interval: [0, 10]
unknowns: [y]
equations:
  - D(y, 0.5) + 1e9*exp(y) = 1e9*exp(t^2/10) + 0.2*t^1.5/gamma(2.5)
initial: {y: 0}
