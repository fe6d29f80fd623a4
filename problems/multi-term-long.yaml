# Whole and fractional derivatives in one equation. The solution is sin(t) + cos(t).
name: Six-term linear equation over 800 periods
interval: [0, 5000]
unknowns: [y]
equations:
  - y''' + D(y, 2.5) + y'' + 4*y' + D(y, 0.5) + 4*y = 6*cos(t)
initial: {y: 1, y': 1, y'': -1}
