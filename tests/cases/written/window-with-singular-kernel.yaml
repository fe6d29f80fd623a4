interval: [0, 6]
unknowns: [y]
equations:
  - y = 2 - integral(y(s)/sqrt(t - s), s, t - 1, t)/2
history: {y: 1}
