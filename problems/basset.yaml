# A grain of sand sinks from rest in water. The Basset force, the memory of the wake, makes it near its terminal
# speed like 1/√t, not exponentially. Speed is in units of the terminal speed, and time of the Stokes relaxation time.
name: A sinking sphere under the Basset force
interval: [0, 50]
unknowns: [v]
parameters: {density_ratio: 2.65, basset: 3/sqrt(1 + 2*density_ratio)}
equations:
  - v' + basset*D(v, 0.5) + v = 1
initial: {v: 0}
