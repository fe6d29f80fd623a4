# The kernel's transform is (s - 6)/s^1.5.
interval: [0, 5]
unknowns: [y]
equations:
  - conv((1 - 12*t)/sqrt(t), y) = 2*sqrt(t)
