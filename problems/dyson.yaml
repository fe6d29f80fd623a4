# G is the amplitude for a particle on the Bethe lattice to be found where it began. Its self-energy is G itself.
name: Dyson equation of the Bethe lattice
interval: [0, 40]
unknowns: [G]
equations:
  - G' = -conv(G, G)
initial: {G: 1}
