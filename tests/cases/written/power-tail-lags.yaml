interval: [0, 10]
unknowns: [y]
equations:
  - y = 3 - ∫_0^∞ y(t - u)/(1 + u)^1.5 du
history: {y: 1}
