# Just after the kink, a kernel of low order weighs the very end of a Sinc panel.
interval: [0, 0.45]
unknowns: [y]
parameters: {a: 1.27}
equations:
  - D(y, a) + 2.3*y = max(1 - t/0.27, 0)
initial: {y: 2, y': 0}
