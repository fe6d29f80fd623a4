# The start is a decimal of 15 digits, and the pulse must not move with it.
interval: [(60.097687449328802), (83.496758524129419)]
unknowns: [y]
define:
  u: (t - (63.895315621179641))/(1.5739757178086482e-06)
  q: u^2
  f: exp(-q)
equations:
  - D(y, (1)) + (0.18071619558963256)*y = (0) + (93067.085257172963)*f
initial: {y: 0}
