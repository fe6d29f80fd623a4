interval: [0, 10]
unknowns: [y]
equations:
  - y' = -y
initial: {y: 1}
events:
  - {every: 3, from: 1, until: 8, set: {y: y + 1}}
