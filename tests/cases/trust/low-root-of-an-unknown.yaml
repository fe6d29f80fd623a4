# The root magnifies any rounding of x near its start, but x keeps its digits there.
interval: [0, 0.7]
unknowns: [x, y]
equations: [x' = 2, y' = x^0.125]
initial: {x: 0, y: 0}
