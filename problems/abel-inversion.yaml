# The mean of a profile u(x sin θ) over the angle θ, which is what a spread of directions measures, is Abel's
# transform. The profile is recovered from that mean.
name: Inversion of Abel's transform
variable: x
interval: [0, 2]
unknowns: [u]
equations:
  - ∫_0^x u(t)/√(x² − t²) dt = π/2·besselj(0, x)
exact: {u: cos(x)}
