interval: [0, 3]
unknowns: [y]
parameters: {w: 0.9, k: 0.7}
equations:
  - y' = -k*w*y
initial: {y: 1}
history: {y: exp(-k*w*t)}
outputs:
  mean: integral(y(s)^2, s, t - w, t)/w
