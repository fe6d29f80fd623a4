# The amplitude c of the excited state of a two-level atom, coupled to a reservoir with a Lorentzian spectrum.
# Under strong coupling the excitation flows back. The constant i makes the problem complex.
name: Detuned atom in a leaky cavity
interval: [0, 10]
unknowns: [c]
parameters: {coupling: 5, width: 1, detuning: 2}
kernels:
  f: coupling*width/2*exp(-(width - i*detuning)*t)
equations:
  - c' = -conv(f, c)
initial: {c: 1}
