interval: [0, 10]
unknowns: [g]
equations:
  - 2*g + conv(exp(-t), g') = step(t) - step(t - 4)
initial: {g: 0}
