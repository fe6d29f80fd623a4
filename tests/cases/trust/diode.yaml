interval: [0, 3]
unknowns: [v]
define:
  wanted: 0.7*sin(3*t)^2
equations:
  - 1e-6*v' + 1e-12*exp(v/0.025) = 4.2e-6*sin(3*t)*cos(3*t) + 1e-12*exp(wanted/0.025)
initial: {v: 0}
