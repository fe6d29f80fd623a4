# A chemical oscillator with memory, settling on its limit cycle.
name: Fractional Brusselator
interval: [0, 200]
unknowns: [x, y]
equations:
  - D(x, 0.7) = 1 - 4*x + x^2*y
  - D(y, 0.7) = 3*x - x^2*y
initial: {x: 1.2, y: 2.8}
