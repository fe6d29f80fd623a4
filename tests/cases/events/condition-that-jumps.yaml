interval: [0, 5]
unknowns: [y]
equations:
  - y' = 2 - y
initial: {y: 0}
events:
  - {when: floor(y) > 0.5, set: {y: 0}}
