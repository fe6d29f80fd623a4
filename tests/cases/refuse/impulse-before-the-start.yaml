interval: [0, 4]
define: {strain: step(t + 1)}
outputs:
  stress: integral(exp(-(t - s))*strain'(s), s, -inf, t)
