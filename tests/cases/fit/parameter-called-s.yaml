# The derivative by the order goes through a Laplace transform, whose variable is called s too.
interval: [0, 2]
parameters: {a: 0.6, s: 2}
outputs:
  m: mittag_leffler(-s*t^a, a)
