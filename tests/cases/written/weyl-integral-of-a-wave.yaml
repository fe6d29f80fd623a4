interval: [0, 10]
unknowns: [y]
equations:
  - y = cos(2*t) + cos(2*t - pi/4)/sqrt(2) - integral(y(s)/sqrt(pi*(t - s)), s, -inf, t)
history: {y: cos(2*t)}
