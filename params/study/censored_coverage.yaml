# Strengths are censored at a fixed load, as in a proof test; stresses are complete.
# Each name gives the true R and the expected share of strengths censored.
title: Do the intervals still cover when strengths are censored?
seed: 1
replications: 2000
sample_sizes: [10, 30]
estimators: [ML]
intervals: [pivotal, delta, bootstrap]
level: 0.95
resamples: 399

scenarios:
  - name: single 0.50, 20%
    strength: {family: weibull, shape: 3, scale: 0.955, censoring: 0.2}
    stress: &stress {family: weibull, shape: 2, scale: 1}
  - name: single 0.99, 20%
    strength: {family: weibull, shape: 3, scale: 5.075, censoring: 0.2}
    stress: *stress
  - name: 2 of 4 0.90, 20%
    strength: {family: weibull, shape: 3, scale: 1.663, censoring: 0.2}
    stress: *stress
    system: &two_of_four {kind: s_out_of_k, s: 2, k: 4}
  - name: single 0.50, 50%
    strength: {family: weibull, shape: 3, scale: 0.955, censoring: 0.5}
    stress: *stress
  - name: single 0.99, 50%
    strength: {family: weibull, shape: 3, scale: 5.075, censoring: 0.5}
    stress: *stress
  - name: 2 of 4 0.90, 50%
    strength: {family: weibull, shape: 3, scale: 1.663, censoring: 0.5}
    stress: *stress
    system: *two_of_four
