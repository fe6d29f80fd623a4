# A fractional Zener solid in a rheometer, which sets the strain: a step, a ramp, two swings and a rest.
# The record is synthetic, in the form of a rheometer's export. Its repeated time is the step.
name: Stress under a measured strain
interval: [0, 60]
unknowns: [stress]
parameters: {rubbery: 2000, glassy: 50000, tau: 2, a: 0.6}   # Pa, Pa, s
data:
  percent: {table: rheometer.csv, column: Shear Strain}
define:
  strain: percent/100
equations:
  - stress + tau^a*D(stress, a) = rubbery*strain + glassy*tau^a*D(strain, a)
initial: {stress: 0}
