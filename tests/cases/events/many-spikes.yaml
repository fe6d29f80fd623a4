interval: [0, 200]
unknowns: [v, count]
equations:
  - v' = 2 - v
  - count' = 0
initial: {v: 0, count: 0}
events:
  - {when: v > 1, set: {v: 0}}
  - {when: v > 1, set: {count: count + 1}}
