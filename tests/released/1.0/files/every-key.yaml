version: 1
name: Every key
description: It uses each key of the format.
interval: [0, 2]
unknowns: [y, w]
parameters: {a: 0.5, b: 2*a}
define:
  force: sin(t)^2
kernels:
  measured: {table: semicolons.csv, column: 3}
  transformed: {laplace: 1/(s + 1)}
  written: exp(-t)/sqrt(t)
data:
  held: {table: semicolons.csv, column: force, interpolation: hold}
  smooth: {table: semicolons.csv, interpolation: cubic}
equations:
  - y' + RL(y, a) + conv(measured, y) = held + force(t - 2) + y(t - 0.75)
  - w + conv(written, w) = smooth + conv(transformed, y)
initial: {y: 0}
history: {y: t}
outputs:
  total: I(y, 1)
  clock: b*t
exact: {clock: t}
breakpoints: [0.3]
solver: {tolerance: 1e-10, absolute_tolerance: 0, error_control: global, max_panels: 10000, method: auto}
output: {times: [0.25, 1.25, 2]}
