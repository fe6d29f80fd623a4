# The surface temperature of a solid that is heated by radiation.
name: Radiative heating of a half-space (Mann and Wolf)
interval: [0, 1]
unknowns: [u]
equations:
  - u = I(1 - u^4, 0.5)
