# Without its events the solution would reach 1e130.
interval: [0, 10]
unknowns: [n]
equations:
  - n' = 30*n
initial: {n: 0.1}
events:
  - {when: n > 1, set: {n: n/10}}
