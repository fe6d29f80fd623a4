interval: [0, 10]
unknowns: [count]
equations:
  - count' = 0
initial: {count: 0}
events:
  - {when: sin(50*t) > 0.999, set: {count: count + 1}}
