title: Does the default interval cover on every system?
question:
  - >-
    The interval that `fit` chooses should cover 93.5% to 97.5% of the time, and its lower bound
    at least 93.5%, with only ten values a sample. This study tries it on the five papers'
    systems, with up to eight stresses or units, in four families. Several stresses or units are
    alike but sampled apart, which is the hardest case.
  - >-
    Each name ends in the true R. Where it says censored, a fixed limit cuts off 30% of the
    strengths. The formula family is the generalized exponential.
seed: 1
replications: 2000
sample_sizes: [10]
estimators: [ML]
intervals: [auto]
level: 0.95
resamples: 199

families:
  - name: generalized_exponential
    cdf: (1 - exp(-lambda * x))^alpha
    parameters: [alpha, lambda]

scenarios:
  - name: single, Weibull, 0.5
    strength: {family: weibull, shape: 3, scale: 0.9548}
    stress: {family: weibull, shape: 2, scale: 1}
  - name: single, lognormal, 0.9999, censored
    strength: {family: lognormal, mu: 2.169, sigma: 0.3, censoring: 0.3}
    stress: {family: lognormal, mu: 0, sigma: 0.5}
  - name: single, gamma, 0.5, censored
    strength: {family: gamma, shape: 6, scale: 0.4717, censoring: 0.3}
    stress: {family: gamma, shape: 3, scale: 1}
  - name: single, gamma, 0.9999
    strength: {family: gamma, shape: 6, scale: 6.78}
    stress: {family: gamma, shape: 3, scale: 1}
  - name: single, formula, 0.99, censored
    strength: {family: generalized_exponential, alpha: 5, lambda: 0.2182, censoring: 0.3}
    stress: {family: generalized_exponential, alpha: 2, lambda: 1}
  - name: 3 in parallel, Weibull, 0.9999, censored
    strength: {family: weibull, shape: 3, scale: 4.197, censoring: 0.3}
    stress: {family: weibull, shape: 2, scale: 1}
    system: {kind: s_out_of_k, s: 1, k: 3}
  - name: 3 in parallel, lognormal, 0.5
    strength: {family: lognormal, mu: -0.2526, sigma: 0.3}
    stress: {family: lognormal, mu: 0, sigma: 0.5}
    system: {kind: s_out_of_k, s: 1, k: 3}
  - name: 3 in parallel, formula, 0.9999
    strength: {family: generalized_exponential, alpha: 5, lambda: 0.1925}
    stress: {family: generalized_exponential, alpha: 2, lambda: 1}
    system: {kind: s_out_of_k, s: 1, k: 3}
  - name: 2 of 4, Weibull, 0.9999
    strength: {family: weibull, shape: 3, scale: 4.903}
    stress: {family: weibull, shape: 2, scale: 1}
    system: {kind: s_out_of_k, s: 2, k: 4}
  - name: 2 of 4, lognormal, 0.9, censored
    strength: {family: lognormal, mu: 0.5918, sigma: 0.3, censoring: 0.3}
    stress: {family: lognormal, mu: 0, sigma: 0.5}
    system: {kind: s_out_of_k, s: 2, k: 4}
  - name: 2 of 4, gamma, 0.99
    strength: {family: gamma, shape: 6, scale: 1.543}
    stress: {family: gamma, shape: 3, scale: 1}
    system: {kind: s_out_of_k, s: 2, k: 4}
  - name: 2 of 4, formula, 0.5, censored
    strength: {family: generalized_exponential, alpha: 5, lambda: 1.95, censoring: 0.3}
    stress: {family: generalized_exponential, alpha: 2, lambda: 1}
    system: {kind: s_out_of_k, s: 2, k: 4}
  - name: 4 stresses, Weibull, 0.5, censored
    strength: {family: weibull, shape: 3, scale: 1.552, censoring: 0.3}
    stress: [&y13 {family: weibull, shape: 2, scale: 1}, *y13, *y13, *y13]
  - name: 4 stresses, lognormal, 0.9999
    strength: {family: lognormal, mu: 2.365, sigma: 0.3}
    stress: [&y14 {family: lognormal, mu: 0, sigma: 0.5}, *y14, *y14, *y14]
  - name: 4 stresses, formula, 0.9, censored
    strength: {family: generalized_exponential, alpha: 5, lambda: 0.3309, censoring: 0.3}
    stress: [&y15 {family: generalized_exponential, alpha: 2, lambda: 1}, *y15, *y15, *y15]
  - name: 8 stresses, Weibull, 0.9999
    strength: {family: weibull, shape: 3, scale: 36.37}
    stress: [&y16 {family: weibull, shape: 2, scale: 1},
      *y16, *y16, *y16, *y16, *y16, *y16, *y16]
  - name: cascade of 3, lognormal, 0.5, censored
    strength: [&x17 {family: lognormal, mu: 0.4109, sigma: 0.3, censoring: 0.3},
      *x17, *x17]
    stress: [&y17 {family: lognormal, mu: 0, sigma: 0.5}, *y17, *y17]
    system: {kind: cascade, active: 3, strength_factor: 0.8, stress_factor: 1.1}
  - name: cascade of 4, Weibull, 0.99
    strength: [&x18 {family: weibull, shape: 3, scale: 4.25}, *x18, *x18, *x18]
    stress: [&y18 {family: weibull, shape: 2, scale: 1}, *y18, *y18, *y18]
    system: {kind: cascade, active: 4, strength_factor: 0.8, stress_factor: 1.1}
  - name: cascade of 8 like units, Weibull, 0.9999
    strength: {family: weibull, shape: 3, scale: 10.94}
    stress: {family: weibull, shape: 2, scale: 1}
    system: {kind: cascade, active: 8, strength_factor: 0.8, stress_factor: 1.1}
  - name: cascade of 8, Weibull, 0.9999
    strength: [&x20 {family: weibull, shape: 3, scale: 10.94},
      *x20, *x20, *x20, *x20, *x20, *x20, *x20]
    stress: {family: weibull, shape: 2, scale: 1}
    system: {kind: cascade, active: 8, strength_factor: 0.8, stress_factor: 1.1}
