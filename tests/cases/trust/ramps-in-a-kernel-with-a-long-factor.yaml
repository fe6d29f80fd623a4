# Twice the factor happens to be a decimal of 15 digits, though the factor is not.
interval: [(-0.63369870972593934), (-0.33676172966292628)]
unknowns: [y]
define:
  u: (t - (0.073339363532061885))/(1.4473621945702611e-07)
  q: u^2
  f: max(u + 1, 0) - 2*max(u, 0) + max(u - 1, 0)
equations:
  - y = conv((0) + (3333114.0442243349)*f, 1)
