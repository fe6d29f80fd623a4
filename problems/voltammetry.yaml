# The current chi at a planar electrode while the potential sweeps through the half-wave potential, at t = 10.
# Diffusion makes this an Abel equation of the first kind. Its peak, 0.4463, is the Randles-Ševčík constant.
name: Reversible linear-sweep voltammogram
interval: [0, 20]
unknowns: [chi]
equations:
  - I(chi, 0.5) = 1/(1 + exp(10 - t))
