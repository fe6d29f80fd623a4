# A1 is the amount of drug in the blood, and A2 that in deep tissue, which traps it and releases it by a power law.
# The Riemann-Liouville derivative on both sides of the transfer keeps the mass in balance.
name: Two compartments, one-day infusion every five days
interval: [0, 20]
unknowns: [A1, A2]
parameters: {a: 0.6, k10: 1.5, k12: 3, k21: 0.5}
define:
  infusion: 100*step(1 - mod(t, 5))
equations:
  - A1' = -(k12 + k10)*A1 + k21*RL(A2, 1 - a) + infusion
  - A2' = k12*A1 - k21*RL(A2, 1 - a)
initial: {A1: 0, A2: 0}
