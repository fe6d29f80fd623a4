# The solution falls to 1e-11 and grows again, with the rounding errors of the 1 that cancels.
interval: [0, 20]
unknowns: [y]
equations:
  - y = 1 + conv(1/(1 + 1e-30*t^2), (t - 10)/2*y)
