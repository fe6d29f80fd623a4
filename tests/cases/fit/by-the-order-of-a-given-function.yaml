interval: [0, 3]
parameters: {eta: 2, a: 0.4}
define: {strain: t + t^2}
outputs:
  stress: eta*D(strain, a)
