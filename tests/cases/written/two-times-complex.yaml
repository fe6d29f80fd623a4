interval: [0, 4]
unknowns: [y]
equations:
  - y = exp(i*t) - (exp(i*(t + 1)*t) - 1)/(i*(t + 1)) + integral(exp(i*t*s)*y(s), s, 0, t)
