interval: [0, 2]
unknowns: [y]
equations: [y' = 1 - sqrt(y)]
initial: {y: 0}
