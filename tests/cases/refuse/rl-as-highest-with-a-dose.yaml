interval: [0, 4]
unknowns: [a]
equations:
  - RL(a, 0.5) = -a
initial: {a: 0}
events: [{at: [1], set: {a: a + 1}}]
