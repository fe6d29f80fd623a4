interval: [0, 3]
parameters: {tau: 2, a: 0.6}
outputs:
  G: mittag_leffler(-(t/tau)^a, a)
