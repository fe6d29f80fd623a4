interval: [0, 5]
unknowns: [y]
define:
  u: (t - 2.5)/1e-5
equations:
  - y = conv(1 + 1e4*u*exp(-u^2), 1)
