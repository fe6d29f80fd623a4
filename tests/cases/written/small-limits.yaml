interval: [0, 2]
unknowns: [y]
equations:
  - y(x) = 1 + ∫₀ˣ (t − x) y(t) dt
variable: x
