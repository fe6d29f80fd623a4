# A vehicle slows down in proportion to its distance y from a wall. It knows that distance from an echo, whose time of
# flight is in proportion to y too.
name: Approach to a wall by sonar
interval: [0, 2]
unknowns: [y]
equations:
  - y' = -y(t - y/2)
initial: {y: 1}
history: {y: 1}
