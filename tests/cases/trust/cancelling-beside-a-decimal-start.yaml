# The start is no double, and both logarithms count from it.
interval: [0.1, 0.2]
define: {h: 1e-17, g: 1 + (t - 0.1)/0.125}
outputs: {y: (log(g + h) - log(g))/h}
