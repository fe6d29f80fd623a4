# J is the number of new infections a day. Each case infects R others, after times with the density g. The epidemic was
# already growing before the start.
name: Renewal equation of an epidemic
interval: [0, 60]
unknowns: [J]
parameters: {R: 1.5}
kernels:
  g: t^1.5*exp(-t/2)/(gamma(2.5)*2^2.5)
equations:
  - J = R*integral(g(t - s)*J(s), s, -inf, t)
history: {J: 10*exp(0.05*t)}
