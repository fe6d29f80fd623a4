# Twelve digits cancel, and the three that are left are no rounding errors.
interval: [0, 10]
parameters: {k: 1, ka: 1 + 2^-40}
outputs:
  y: (conv(exp(-k*t), 1) - conv(exp(-ka*t), 1))/(ka - k)
