interval: [0, 3]
unknowns: [c, alarms]
equations:
  - c' = -c
  - alarms' = 0
initial: {c: 0, alarms: 0}
events:
  - {every: 1, from: 0.5, set: {c: c + 1}}
  - {when: c > 1.2, set: {alarms: alarms + 1}}
