interval: [0, 10]
unknowns: [y, z]
equations:
  - y^2 + 0*z = (t - 3.3)^2 + 1e-9
  - (z - y)^2 = 4*(t - 3.3)^2 + 1e-8
initial: {y: 3, z: 10}
