# Two creep tests of one polymer, at a low and a high load, with a little noise. The data are synthetic. `sincconv fit`
# finds the modulus E, the viscosity eta and the order a of the fractional Kelvin-Voigt solid from these first guesses.
name: Creep at two loads
interval: [0, 100]
unknowns: [strain]
parameters: {E: 3.0e+5, eta: 2.0e+7, a: 0.8, load: 5.0e+4}
equations:
  - E*strain + eta*D(strain, a) = load
initial: {strain: 0}
fit:
  vary: {E: {min: 0}, eta: {min: 0}, a: {min: 0.05, max: 1}}
  observe:
    - {match: strain, table: creep.csv, column: low, residuals: log}
    - {match: strain, table: creep.csv, column: high, residuals: log, set: {load: 2.0e+5}}
