# From c = 0, Newton's method would find the negative root.
interval: [0, 2]
unknowns: [T, c]
equations:
  - T' = 0
  - (T - c)*(1 + c) = 10*c
initial: {T: 0, c: 0}
events: [{at: [1], set: {T: T + 20}}]
