name: A sinking sphere under the Basset force
interval: [0, 50]
unknowns: [v]
parameters: {density_ratio: 2.65, basset: 3/sqrt(1 + 2*density_ratio)}
equations:
  - v' + basset*D(v, 0.5) + v = 1
initial: {v: 0}
