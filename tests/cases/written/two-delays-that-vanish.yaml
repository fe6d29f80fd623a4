interval: [2, 6]
unknowns: [y]
equations:
  - y' = cos(t) + sin(t - 0.4*sin(t)^2) - y(t - 0.4*sin(t)^2) + (sin(t - 0.8*sin(t)^2) - y(t - 0.8*sin(t)^2))/2
initial: {y: sin(2)}
history: {y: sin(t)}
