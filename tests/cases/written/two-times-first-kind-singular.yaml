interval: [0, 2]
unknowns: [y]
equations:
  - integral(y(s)/sqrt(t^2 - s^2), s, 0, t) = sqrt(pi)*gamma(0.75)/(2*gamma(1.25))*sqrt(t)
