interval: [0, 3]
outputs:
  w: RL(sign(sin(pi*t)), 0.5)
