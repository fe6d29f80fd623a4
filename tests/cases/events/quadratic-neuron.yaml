# Without its events the solution would blow up.
interval: [0, 10]
unknowns: [v]
equations:
  - v' = 1 + v^2
initial: {v: -1}
events:
  - {when: v > 100, set: {v: -1}}
