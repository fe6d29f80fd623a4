# After the step, a full Newton step would cross the pole at c = -1.
interval: [0, 2]
unknowns: [c]
equations:
  - c + 10*c/(1 + c) = 20 - 19*step(t - 1)
initial: {c: 10}
