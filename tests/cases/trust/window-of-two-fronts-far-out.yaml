# Over a long range of lags, the two fronts cancel to all of 32 digits.
interval: [0, 12581]
unknowns: [y]
define: {u: (t - 10037)/105}
equations:
  - y = conv(tanh(u + 1) - tanh(u - 1), 1)
