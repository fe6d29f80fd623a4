# m is the expected number of failures up to time t, if each failed part is replaced at once by a new one.
name: Renewal function of a Weibull lifetime
interval: [0, 20]
unknowns: [m]
kernels:
  density: 2*t*exp(-t^2)
equations:
  - m = 1 - exp(-t^2) + conv(density, m)
