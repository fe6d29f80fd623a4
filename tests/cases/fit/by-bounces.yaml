interval: [0, 3]
unknowns: [y]
parameters: {g: 9.81, r: 0.8, h: 2}
equations:
  - y'' = -g
initial: {y: h, y': 0}
events:
  - {when: y < 0, set: {y': -r*y'}}
