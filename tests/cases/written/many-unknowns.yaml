interval: [0, 2]
unknowns: [y0, y1, y2, y3, y4, y5, y6, y7, y8, y9, y10, y11]
equations:
  - y0' = -y1 + integral(y5(s)*t*exp(-t*s + s), s, 0, t) - 1 + exp(-t^2)
  - y1' = -y2 + integral(y6(s)*t*exp(-t*s + s), s, 0, t) - 1 + exp(-t^2)
  - y2' = -y3 + integral(y7(s)*t*exp(-t*s + s), s, 0, t) - 1 + exp(-t^2)
  - y3' = -y4 + integral(y8(s)*t*exp(-t*s + s), s, 0, t) - 1 + exp(-t^2)
  - y4' = -y5 + integral(y9(s)*t*exp(-t*s + s), s, 0, t) - 1 + exp(-t^2)
  - y5' = -y6 + integral(y10(s)*t*exp(-t*s + s), s, 0, t) - 1 + exp(-t^2)
  - y6' = -y7 + integral(y11(s)*t*exp(-t*s + s), s, 0, t) - 1 + exp(-t^2)
  - y7' = -y8 + integral(y0(s)*t*exp(-t*s + s), s, 0, t) - 1 + exp(-t^2)
  - y8' = -y9 + integral(y1(s)*t*exp(-t*s + s), s, 0, t) - 1 + exp(-t^2)
  - y9' = -y10 + integral(y2(s)*t*exp(-t*s + s), s, 0, t) - 1 + exp(-t^2)
  - y10' = -y11 + integral(y3(s)*t*exp(-t*s + s), s, 0, t) - 1 + exp(-t^2)
  - y11' = -y0 + integral(y4(s)*t*exp(-t*s + s), s, 0, t) - 1 + exp(-t^2)
initial: {y0: 1, y1: 1, y2: 1, y3: 1, y4: 1, y5: 1, y6: 1, y7: 1, y8: 1, y9: 1, y10: 1, y11: 1}
