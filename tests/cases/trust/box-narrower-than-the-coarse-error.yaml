# The first guess of the fine solution lies outside the box.
interval: [(0), (2.436298969550347e-05)]
unknowns: [y, x]
define:
  u: (x - (2.1689929296260128e-06))/(5.1398364050410408e-13)
  q: u^2
  f: step(u + 1)*step(1 - u)
equations:
  - D(x, 0.5) = 2*sqrt((t - (0))/pi)
  - D(y, (0.47637393567711112)) + (0)*y = (1) + (8701327.5264110789)*f
initial: {x: (0), y: 0}
