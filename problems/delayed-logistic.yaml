# A population that feels its size one unit of time ago.
name: Fractional Hutchinson equation
interval: [0, 8]
unknowns: [y]
equations:
  - D(y, 0.8) = 1.5*y*(1 - y(t - 1))
initial: {y: 0.5}
history: {y: 0.5}
