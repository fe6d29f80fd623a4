interval: [0, 5]
unknowns: [y]
equations:
  - d^2y/dt^2 = -1 + int_0^t (t - s) y(s) ds
initial: {y(0): 1, y'(0): 0}
