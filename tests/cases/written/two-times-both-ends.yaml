interval: [0, 1]
unknowns: [y]
equations:
  - y = 1 + t - 0.1*(pi + pi*t/2) + 0.1*integral(y(s)/sqrt(s*(t - s)), s, 0, t)
