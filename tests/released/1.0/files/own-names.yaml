# Names that are free in 1.0, and that a later release may give a meaning.
interval: [0, 2]
unknowns: [u, x]
parameters: {inf: 2, du: 3, dt: 4, ds: 0.5, int: 0.25, events: 1, fit: 1, variable: 1, int_0: 1}
define:
  integral: cos(t)
  dx: events*fit*variable*int_0^t
equations:
  - u' = du/dt - inf*u + integral(t - ds)
  - D(x, 0.5) = int*dx - x
initial: {u: 1, x: 0}
