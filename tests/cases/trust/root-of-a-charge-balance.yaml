# A strong acid is overdosed with base, and the concentration of protons falls by ten decades.
interval: [0, 2]
unknowns: [h]
equations:
  - h - 1e-14/h = 0.01 - 0.02*step(t - 1)
initial: {h: 0.01}
outputs: {pH: -log(h)/log(10)}
