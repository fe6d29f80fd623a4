interval: [0, 4]
unknowns: [y]
equations:
  - y = integral(exp(-(t - s))*strain'(s), s, 0, t)
define: {strain: step(t - 1)}
