# The five papers' systems, each twice: with Weibull shapes estimated, and with the shape known.
# Shrinkage gets a guess at the strength's scale that is 20% too high, and a perfect one at the stress's.
title: Every estimator on all five systems
seed: 1
replications: 10000
sample_sizes: [10, 30, 100]
estimators: [all]

scenarios:
  - name: single
    strength: {family: weibull, shape: 3, scale: 2.2}
    stress: &stress {family: weibull, shape: 2, scale: 1}
  - name: parallel
    strength: {family: weibull, shape: 3, scale: 2}
    stress: *stress
    system: &parallel {kind: parallel, r: 3}
  - name: 2 of 4
    strength: {family: weibull, shape: 3, scale: 1.4}
    stress: *stress
    system: &two_of_four {kind: s_out_of_k, s: 2, k: 4}
  - name: 4 stresses
    strength: {family: weibull, shape: 3, scale: 2}
    stress: [*stress, *stress, *stress, *stress]
  - name: cascade
    strength: {family: weibull, shape: 3, scale: 3}
    stress: *stress
    system: &cascade {kind: cascade, active: 3, strength_factor: 0.9, stress_factor: 1.1}

  - name: single, known
    strength: {family: rayleigh, scale: 3, guess: 3.6}
    stress: &rayleigh {family: rayleigh, scale: 1, guess: 1}
  - name: parallel, known
    strength: {family: rayleigh, scale: 2, guess: 2.4}
    stress: *rayleigh
    system: *parallel
  - name: 2 of 4, known
    strength: {family: rayleigh, scale: 1.5, guess: 1.8}
    stress: *rayleigh
    system: *two_of_four
  - name: 4 stresses, known
    strength: {family: rayleigh, scale: 2, guess: 2.4}
    stress: [*rayleigh, *rayleigh, *rayleigh, *rayleigh]
  - name: cascade, known
    strength: {family: rayleigh, scale: 4, guess: 4.8}
    stress: *rayleigh
    system: *cascade
