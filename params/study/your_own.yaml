# The estimator "deciles" and the family "log_logistic" are defined in a cell of study.ipynb.
title: An estimator and a family of your own
seed: 1
replications: 5000
scenarios:
  - name: two of four
    strength: {family: log_logistic, shape: 6, scale: 2}
    stress: {family: weibull, shape: 2, scale: 1}
    system: {kind: s_out_of_k, s: 2, k: 4}   # default: one component
sample_sizes: [15, 30, 90]                   # both samples, or pairs [strength, stress]
estimators: [ML, AD, quartiles, deciles]
