# The study behind the default interval. Each name ends in the true R, to two decimals.
title: Do the intervals cover as they claim?
seed: 1
replications: 2000
sample_sizes: [10, 20, 50]
estimators: [ML]
intervals: [exact, pivotal, delta, bootstrap]
level: 0.95
resamples: 399

scenarios:
  - name: single 0.50
    strength: {family: weibull, shape: 3, scale: 0.955}
    stress: &stress {family: weibull, shape: 2, scale: 1}
  - name: single 0.90
    strength: {family: weibull, shape: 3, scale: 2.233}
    stress: *stress
  - name: single 0.99
    strength: {family: weibull, shape: 3, scale: 5.075}
    stress: *stress
  - name: 2 of 4 0.50
    strength: {family: weibull, shape: 3, scale: 0.850}
    stress: *stress
    system: &two_of_four {kind: s_out_of_k, s: 2, k: 4}
  - name: 2 of 4 0.90
    strength: {family: weibull, shape: 3, scale: 1.663}
    stress: *stress
    system: *two_of_four
  - name: 2 of 4 0.99
    strength: {family: weibull, shape: 3, scale: 2.636}
    stress: *stress
    system: *two_of_four

  - name: lognormal 0.99
    strength: {family: lognormal, mu: 1.356, sigma: 0.3}
    stress: {family: lognormal, mu: 0, sigma: 0.5}
  - name: common shape 0.90
    strength: {family: weibull, shape: 3, scale: 1.484}
    stress: {family: weibull, shape: 3, scale: 1}
    system: *two_of_four
    common_shape: true
  - name: known shape 0.99
    strength: {family: rayleigh, scale: 3.227}
    stress: {family: rayleigh, scale: 1}
    system: *two_of_four
