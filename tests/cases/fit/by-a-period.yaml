interval: [0, 3]
unknowns: [y]
parameters: {period: 0.87, duty: 0.4}
equations:
  - y' + y = step(duty*period - mod(t, period))
initial: {y: 0}
