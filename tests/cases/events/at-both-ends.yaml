interval: [0, 2]
unknowns: [c]
equations:
  - D(c, 0.6) = -c
initial: {c: 0}
outputs: {twice: 2*c}
events:
  - {at: [0, 1, 2, 3], set: {c: c + 1}}
