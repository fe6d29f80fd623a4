# With a spread of orders that reaches down to 0, the decay is like a power of log t, as in strongly disordered media.
name: Relaxation of distributed order
interval: [0, 1000]
unknowns: [y]
equations:
  - integral(6*a*(1 - a)*D(y, a), a, 0, 1) = -y
initial: {y: 1}
