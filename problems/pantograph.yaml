# The pantograph equation is named for the current collector of a locomotive. Its delay, t/2, vanishes at the start.
name: Fractional pantograph equation
interval: [0, 5]
unknowns: [y]
equations:
  - D(y, 0.5) = -y + y(t/2)/2
initial: {y: 1}
