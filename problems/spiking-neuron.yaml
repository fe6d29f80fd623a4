# The voltage is reset at each spike, but its memory stays, so the time between spikes changes.
name: Fractional leaky integrate-and-fire neuron
interval: [0, 6]
unknowns: [v]
equations:
  - D(v, 0.8) = 2 - v
initial: {v: 0}
events:
  - {when: v > 1, set: {v: 0}}
