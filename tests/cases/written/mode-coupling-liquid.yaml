interval: [0, 1e8]
unknowns: [F]
equations:
  - F' + F + 0.5*integral(F(t - s)*F'(s), s, 0, t) = 0
initial: {F: 1}
solver: {max_panels: 60}
