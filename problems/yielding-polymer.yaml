# A polymer is stretched at a constant rate. The order of its springpot grows with the strain, from nearly elastic to
# nearly viscous, so the stress levels off.
name: Springpot whose order depends on the strain
interval: [0, 2]
unknowns: [strain]
equations:
  - strain' = 1
initial: {strain: 0}
outputs:
  stress: D(strain, 0.2 + 0.3*strain)
