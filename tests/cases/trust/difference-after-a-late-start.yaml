interval: [800, 900]
unknowns: [y]
define:
  g: 1 + (t - 800)/100
equations:
  - y' = (log(g + 1e-18) - log(g))/1e-18
initial: {y: 0}
