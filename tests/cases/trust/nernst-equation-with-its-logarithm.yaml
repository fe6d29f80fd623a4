interval: [0, 1]
unknowns: [j]
equations:
  - log((1 - I(j, 0.5))/I(j, 0.5)) = 1
