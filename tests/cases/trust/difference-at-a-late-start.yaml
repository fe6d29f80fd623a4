interval: [7, 8]
unknowns: [y]
equations:
  - y = (log(t - 6 + 1e-18) - log(t - 6))/1e-18
