# Rounding x moves the pulse by 1e-7 of its width. The column is no zero for that, and its error must be counted.
interval: [21.380740887213463, 24.817594595075384]
unknowns: [y, x]
define: {u: (x - 23.058538473380235)/4.69018374995866e-08}
equations:
  - x' = 1
  - y = u*exp(-u^2)
initial: {x: 21.380740887213463}
