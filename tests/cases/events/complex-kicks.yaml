interval: [0, 10]
unknowns: [z]
equations:
  - z' = i*z
initial: {z: 1}
events:
  - {when: im(z) > 0.5, set: {z: conj(z)}}
