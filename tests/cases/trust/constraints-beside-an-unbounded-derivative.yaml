# The u make it too large for the dense solver. Next to the start, the derivative under RL is many decades larger than
# the terms of the constraint.
interval: [0, 1]
unknowns: [y, x, z, u0, u1, u2, u3, u4, u5, u6]
equations:
  - (y - 1 - t)*(1 + y^2) + 0.1*(x - 1 - t^2) + 0.1*(z - 1 - t^0.2) = 0
  - RL(x, 0.7) = t^-0.7/gamma(1 - 0.7) + 2*t^(2 - 0.7)/gamma(3 - 0.7) - (x - 1 - t^2)*(1 + x^2) + 30*tanh(y - 1 - t)
  - D(z, 0.2) = gamma(1 + 0.2) - (z - 1 - t^0.2) + 0.1*(x - 1 - t^2)
  - u0' = -u0
  - u1' = -u1
  - u2' = -u2
  - u3' = -u3
  - u4' = -u4
  - u5' = -u5
  - u6' = -u6
initial: {x: 1, z: 1, y: 1, u0: 1, u1: 1, u2: 1, u3: 1, u4: 1, u5: 1, u6: 1}
