interval: [0, 6]
unknowns: [y]
equations:
  - D(y, 0.5) = -y(t/2 - 1)
initial: {y: 1}
history: {y: 1}
