title: A family from its formula, the generalized exponential
question:
  - >-
    Strength and stress follow the generalized exponential distribution, which is not
    location-scale. This file defines it by its CDF alone. Which estimator of R is best for it,
    and what is gained by knowing that both sides have the same rate?
seed: 1
replications: 2000

families:
  - name: generalized_exponential
    cdf: (1 - exp(-lambda * x))^alpha
    parameters: [alpha, lambda]

scenarios:
  - name: separate rates
    strength: &strength {family: generalized_exponential, alpha: 4.5, lambda: 1}
    stress: &stress {family: generalized_exponential, alpha: 1.5, lambda: 1}
  - name: one rate
    strength: *strength
    stress: *stress
    shared: [lambda]
    against: separate rates

sample_sizes: [10, 30, 100]
estimators: [ML, MO, MPS, CvM, AD, cdf_LS, cdf_WLS, percentiles]
