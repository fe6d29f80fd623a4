# The condition holds for a time of 3e-4 in each period.
interval: [0, 20]
unknowns: [x, count]
equations:
  - x'' = -x
  - count' = 0
initial: {x: 0, x': 1, count: 0}
events:
  - {when: x > 0.99999999, set: {count: count + 1}}
