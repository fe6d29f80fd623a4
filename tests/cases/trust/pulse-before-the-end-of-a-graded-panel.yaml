# The pulse lies between the last two nodes of the first panel.
interval: [(0), (88.071000564601377)]
unknowns: [y, x]
define:
  u: (x - (50.873398169626746))/(3.9122620707182209e-06)
  q: u^2
  f: erfc(q)
equations:
  - D(x, 0.5) = 2*sqrt((t - (0))/pi)
  - D(y, (1)) + (0.025949319787550041)*y = (1) + (8494.0848700664992)*f
initial: {x: (0), y: 0}
