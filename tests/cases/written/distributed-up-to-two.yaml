interval: [0, 0.9]
unknowns: [y]
equations:
  - integral(gamma(6 - a)/120*D(y, a), a, 0, 2) = (t^5 - t^3)/log(t)
initial: {y: 0, y': 0}
