# A plate on a spring in a viscous fluid. The jump in the force is found without being listed.
name: Bagley-Torvik plate under a pulse
interval: [0, 30]
unknowns: [y]
equations:
  - y'' + D(y, 1.5) + y = 8*step(1 - t)
initial: {y: 0, y': 0}
