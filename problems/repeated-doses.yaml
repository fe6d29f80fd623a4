# A drug with fractional elimination is given every two hours. Its slow tail makes it accumulate.
name: Repeated doses
interval: [0, 10]
unknowns: [c]
parameters: {dose: 1}
equations:
  - D(c, 0.7) = -c
initial: {c: dose}
events:
  - {every: 2, until: 8, set: {c: c + dose}}
