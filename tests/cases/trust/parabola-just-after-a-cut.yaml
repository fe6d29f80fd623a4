# A panel stops just short of the pulse, which then lies before the first node of the next.
interval: [-21.560686351313539, -3.3093388139489761]
unknowns: [y, x]
equations:
  - D(x, 0.5) = 2*sqrt((t + 21.560686351313539)/pi)
  - y' + 0.1991517670028477*y = 1 + 435092.03501608461*max(1 - ((x + 9.1880072635922332)/4.5840981007597066e-06)^2, 0)
initial: {x: -21.560686351313539, y: 0}
