# The strain jumps with the stress, so its derivative holds an impulse.
interval: [0, 10]
unknowns: [g]
equations:
  - conv(1 + exp(-t), g') = step(t - 1)
initial: {g: 0}
