interval: [0, 5]
unknowns: [y]
equations:
  - y' = y(t/2 - 1)
initial: {y: 0}
history: {y: 0}
events: [{at: [1], set: {y: y + 1}}]
