interval: [0, 5]
unknowns: [y, v]
equations:
  - y' = v
  - v' = -9.81
initial: {y: 1, v: 0}
events:
  - {when: y < 0, set: {v: -0.8*v}}
