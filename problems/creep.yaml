# A polymer is loaded for 10 s and then released. It is a spring (modulus E, in Pa) beside a springpot (eta, in
# Pa s^a): the fractional Kelvin-Voigt solid. The strain creeps up and recovers by power laws.
name: Viscoelastic creep and recovery
interval: [0, 30]
unknowns: [strain]
parameters: {E: 2.0e+6, eta: 3.0e+6, a: 0.4, load: 5.0e+4}
define:
  stress: load*step(10 - t)
equations:
  - E*strain + eta*D(strain, a) = stress
initial: {strain: 0}
