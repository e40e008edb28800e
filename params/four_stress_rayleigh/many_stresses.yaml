# Each stress is estimated from a sample of its own, so their errors could pile up or cancel.
question: Does ML keep its lead with one stress, or with seven?
scenarios:
  - {name: one stress, delta: 2.6, stress_deltas: [0.4]}
  - {name: three stresses, delta: 2.6, stress_deltas: [0.4, 0.4, 0.4]}
  - {name: seven stresses, delta: 2.6, stress_deltas: [0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4]}
sample_sizes: [10, 30, 90]
