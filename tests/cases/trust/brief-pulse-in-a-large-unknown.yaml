# The pulse is narrower than the step by which noise is measured. Both tracks show its shape, so it is no zero.
interval: [10000, 10003]
unknowns: [y, x]
define: {u: (x - 10001.25)/3e-7}
equations:
  - x' = 1
  - y = u*exp(-u^2)
initial: {x: 10000}
