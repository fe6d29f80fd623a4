interval: [0, 18]
unknowns: [y]
define:
  u: (t - 16)/1e-4
equations:
  - y = conv(1e4*(tanh(u + 1) - tanh(u - 1)), 1)
