interval: [0, 100]
unknowns: [y]
equations:
  - y' = 1 - y
initial: {y: 0}
events:
  - {when: y > 1, set: {y: 0}}
