interval: [2, 5.5]
unknowns: [y]
equations:
  - y' = y(y)
initial: {y: 1}
history: {y: 0.5}
