# The pulse is narrower than the coarse solution's error in x.
interval: [-0.006621762447456628, -0.004]
unknowns: [y, x, p]
equations:
  - D(x, 0.5) = 2*sqrt((t + 0.006621762447456628)/pi)
  - p = 1 + 400000*max(1 - abs((x + 0.005832433766006396)/1.6e-10), 0)
  - y' = p(t - 0.00050991210337160149)
initial: {x: -0.006621762447456628, y: 0}
history: {p: 1}
