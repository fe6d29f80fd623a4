interval: [0, 2]
unknowns: [y]
equations:
  - y' = -integral(cos(t*s)*y(s), s, 0, t)
initial: {y: 1}
solver: {method: cvode}
