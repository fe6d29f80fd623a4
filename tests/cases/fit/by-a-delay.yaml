interval: [0, 3]
unknowns: [y]
parameters: {tau: 0.9, k: 1.2, h: 0.4}
equations:
  - y' = -k*y(t - tau)
initial: {y: 1}
history: {y: h}
