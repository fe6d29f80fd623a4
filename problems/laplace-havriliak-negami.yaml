# The susceptibility has no elementary form in time, so it is given by its Laplace transform.
name: Havriliak-Negami dielectric with feedback
interval: [0, 100]
unknowns: [P]
kernels:
  chi:
    laplace: 1/(1 + s^0.7)^0.6
equations:
  - P = conv(chi, 1 - 2*P)
