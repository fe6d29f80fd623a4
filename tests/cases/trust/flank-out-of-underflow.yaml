# On the way to the pulse, panels hold values next to underflow.
interval: [1.8718275310408292, 4.195451324514055]
unknowns: [y]
equations:
  - y' + 0.95123349787448885*y = 4531.657726348948*exp(-abs((t - 3.085991221090008)/2.2346367921631206e-05))
initial: {y: 0}
