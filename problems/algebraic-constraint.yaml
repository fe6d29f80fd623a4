# The current j has no derivative, so it needs no initial value.
name: Fractional capacitor charged through a diode
interval: [0, 8]
unknowns: [v, j]
equations:
  - D(v, 0.8) = j - v
  - j = 0.1*(exp(2 + sin(t) - v - j) - 1)
initial: {v: 0}
