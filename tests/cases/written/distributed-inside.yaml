interval: [0, 10]
unknowns: [y]
equations:
  - integral(D(y, a), a, 0.2, 0.8) = -y
initial: {y: 1}
