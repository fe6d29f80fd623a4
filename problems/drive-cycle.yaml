# A cell with a series resistance, a constant-phase element beside a resistance, and Warburg diffusion.
# The current is synthetic, in the form of a cycler's export. A repeated time is a jump from one step to the next.
name: Battery under a drive cycle
interval: [0, 600]
unknowns: [charge, eta]
parameters: {capacity: 2.5*3600, R0: 0.02, R1: 0.015, tau: 20, a: 0.8, warburg: 0.001}   # C, ohm, ohm, s, 1, ohm/sqrt(s)
data:
  current: {table: cycler.csv, column: Current}   # positive on charge
equations:
  - charge' = current/capacity
  - tau^a*D(eta, a) + eta = R1*current
initial: {charge: 0.8, eta: 0}
outputs:
  voltage: 3.4 + 0.7*charge + R0*current + eta + warburg*I(current, 0.5)
