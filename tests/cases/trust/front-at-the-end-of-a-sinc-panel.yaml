# The foot of the pulse is shorter than the gap after the last Sinc node.
interval: [-5.6121283110307747, -1.8976187358394969]
unknowns: [y, x]
define: {u: (x + 4.4627853857494584)/7.0805607258900182e-08}
equations:
  - x' = 1
  - D(y, 0.53) = 6864*(erf(u + 1) + erf(1 - u))
initial: {x: -5.6121283110307747, y: 0}
