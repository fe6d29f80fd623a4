interval: [0, 2]
unknowns: [stress, strain]
equations:
  - stress = D(strain, 0.3)
  - strain = step(t - 0.7)
initial: {strain: 0}
