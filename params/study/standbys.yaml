title: What each further standby buys
question:
  - >-
    One unit is at work, and standbys take its place in turn. If they failed independently, each
    would cut the failure probability by the same factor. But a standby meets the very stress that
    broke the unit before it, and that stress is likely to be high. How much does each further
    standby buy, and how well can the smaller failure probability still be estimated?
  - >-
    We try up to three standbys with a Weibull strength and stress. In the first series every
    standby meets the full stress. In the second, called eased, each failure takes 30% off it.
seed: 1
replications: 5000
sample_sizes: [10, 30, 100]
estimators: [ML]

scenarios:
  - name: no standby
    strength: &strength {family: weibull, shape: 3, scale: 2}
    stress: &stress {family: weibull, shape: 2, scale: 1}
    system: {kind: cascade, active: 1, standbys: 0}
  - name: 1 standby
    strength: *strength
    stress: *stress
    system: {kind: cascade, active: 1, standbys: 1}
    against: no standby
  - name: 2 standbys
    strength: *strength
    stress: *stress
    system: {kind: cascade, active: 1, standbys: 2}
    against: 1 standby
  - name: 3 standbys
    strength: *strength
    stress: *stress
    system: {kind: cascade, active: 1, standbys: 3}
    against: 2 standbys
  - name: 1 standby, eased
    strength: *strength
    stress: *stress
    system: {kind: cascade, active: 1, standbys: 1, stress_factor: 0.7}
    against: no standby
  - name: 2 standbys, eased
    strength: *strength
    stress: *stress
    system: {kind: cascade, active: 1, standbys: 2, stress_factor: 0.7}
    against: 1 standby, eased
  - name: 3 standbys, eased
    strength: *strength
    stress: *stress
    system: {kind: cascade, active: 1, standbys: 3, stress_factor: 0.7}
    against: 2 standbys, eased
