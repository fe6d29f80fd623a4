interval: [1, 9]
unknowns: [y]
equations:
  - y' = y*y(log(y))/t
initial: {y: 1}
history: {y: 1}
