# A controller corrects the deviation y by its mean over one period, which it learns one period late.
name: Feedback from a late moving average
interval: [0, 20]
unknowns: [y]
equations:
  - y' = -integral(y(s), s, t - 2, t - 1)
initial: {y: 1}
history: {y: 1}
