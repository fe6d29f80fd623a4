interval: [0, 4]
unknowns: [c, y]
equations:
  - c' = 1
  - y' = c(t - 1)
initial: {c: 0, y: 0}
history: {c: 0}
events:
  - {when: c > 0.7, set: {c: 0}}
