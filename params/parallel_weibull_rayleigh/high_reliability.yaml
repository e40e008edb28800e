# PE wins by pulling its estimates towards about 3/4, which should cost it dearly near 1.
question: Does PE still win for a reliable system, with R near 0.99?
scenarios:
  - {name: equal shapes, a1: 1.2, a2: 1.2, k1: 9, k2: 2}
  - {name: narrow strength, a1: 2, a2: 1.5, k1: 6, k2: 2}
sample_sizes: [15, 30, 90]
