interval: [0, 10]
unknowns: [y]
equations:
  - y^2 = i*((t - 3.3)^2 + 1e-6)
initial: {y: 2 + 2*i}
