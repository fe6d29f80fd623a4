# With k = 1 the first equation holds no derivative, so only the initial value of a - b is kept.
interval: [0, 2]
unknowns: [a, b]
parameters: {k: 1}
equations:
  - a' + a + b = 1 + k*a'
  - a' - b' = -a
initial: {a: 1, b: 3}
