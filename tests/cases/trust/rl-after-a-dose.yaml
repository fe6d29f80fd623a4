# The Riemann-Liouville derivative sees the jump that an event makes.
interval: [0, 4]
unknowns: [a]
equations:
  - a' = -RL(a, 0.5)
initial: {a: 0}
events: [{at: [1], set: {a: a + 1}}]
