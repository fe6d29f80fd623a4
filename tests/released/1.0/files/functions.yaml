interval: [0.1, 0.9]
unknowns: [y]
equations:
  - y = t
outputs:
  elementary: sqrt(y) + exp(y) + log(y) + ln(y) + sin(y) + cos(y) + tan(y) + asin(y) + 2*acos(y) + atan(y) + pi
  hyperbolic: sinh(y) + cosh(y) + tanh(y)
  switched: abs(t - 0.4) + sign(t - 0.45) + floor(3*t) + min(t, 0.6) + max(t, 0.6) + mod(t, 0.35) + step(t - 0.75)
  special: gamma(y) + erf(y) + 2*erfc(y) + erfcx(y) + besselj(1, y) + besseli(0.5, y)
  relaxing: mittag_leffler(-t, 0.6) + mittag_leffler(-t, 0.6, 2)
  precedence: -2^2 + 2^3^0.5 + 1/2*t
output: {points: 4, spacing: log}
