interval: [0, 4]
unknowns: [a]
equations:
  - a' = -RL(a, 0.3)
initial: {a: 2}
events: [{every: 1.5, set: {a: a + 1}}]
