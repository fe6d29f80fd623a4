version: 1
name: "Every section"
interval: [0, 2*pi]
unknowns: [y, w]
parameters: {b: &half 0.5, c: 2*b, d: *half}
define:
  force: 8*step(1 - t)
kernels:
  k: exp(-t)/sqrt(t)
  z: {laplace: exp(-s)/(1 + s^0.7)}
equations:
  - y'' + b*D(y, 1.5) + c*conv(k, y') + y(t - 1) = force
  - w = RL(y, d) + I(w^2, 1)
initial: {y: 0, y': 0}
history: {y: sin(t)}
outputs:
  stress: conv(z, y')
exact: {y: t}
breakpoints: [2.5]
solver: {tolerance: 1e-10, method: auto}
output: {points: 201, spacing: log}
