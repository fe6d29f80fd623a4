# A step drives two resistors through a capacitor, so both voltages jump.
interval: [0, 4]
unknowns: [a, b]
equations:
  - 0.5*(a' - b') = step(t - 1) - a
  - 0.5*a' - 0.5*b' = b/3
initial: {a: 0, b: 0}
