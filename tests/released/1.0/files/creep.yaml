name: Viscoelastic creep and recovery
interval: [0, 30]
unknowns: [strain]
parameters: {E: 2.0e+6, eta: 3.0e+6, a: 0.4, load: 5.0e+4}
define:
  stress: load*step(10 - t)
equations:
  - E*strain + eta*D(strain, a) = stress
initial: {strain: 0}
