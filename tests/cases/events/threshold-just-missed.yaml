interval: [0, 20]
unknowns: [x, count]
equations:
  - x'' = -x
  - count' = 0
initial: {x: 0, x': 1, count: 1}
events:
  - {when: x > 1.00000001, set: {count: count + 1}}
