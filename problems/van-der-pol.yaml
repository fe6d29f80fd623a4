# Relaxation oscillations, with a fractional derivative inside the nonlinear term.
name: Van der Pol oscillator with fractional damping
interval: [0, 30]
unknowns: [x]
equations:
  - x'' + 4*(x^2 - 1)*D(x, 0.9) + x = 0
initial: {x: 2, x': 0}
