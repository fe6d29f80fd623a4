# The column is zero but for one pulse, whose steep sides make it noisy.
interval: [(95.124033705625976), (105.65005991512446)]
unknowns: [y, x]
define:
  u: (x - (103.23533790612429))/(1.9647881369023037e-07)
  q: u^2
  f: 1/cosh(u)^2
equations:
  - x' = 1
  - y = (0) + (0.00092104742753701299)*f
initial: {x: (95.124033705625976)}
