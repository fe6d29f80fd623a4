name: Battery with a constant-phase element
interval: [0, 60]
unknowns: [v]
parameters: {open_circuit: 3.7, Rs: 0.02, Rct: 0.03, Q: 40, a: 0.75, W: 0.002}
define:
  current: 2*step(20 - t)
equations:
  - Q*D(v, a) + v/Rct = current
initial: {v: 0}
outputs:
  terminal: open_circuit - Rs*current - v - W*I(current, 0.5)
