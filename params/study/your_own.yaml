title: An estimator, an interval and a family of your own
code: your_own.py                            # it is run, and offers its methods by name
inputs: []  # that code reads no file, so it need not be run again each time
seed: 1
replications: 2000
scenarios:
  - name: two of four
    strength: {family: log_logistic, shape: 6, scale: 2}
    stress: {family: weibull, shape: 2, scale: 1}
    system: {kind: s_out_of_k, s: 2, k: 4}   # default: one component
sample_sizes: [15, 30, 90]                   # both samples, or pairs [strength, stress]
estimators: [ML, AD, quartiles, deciles]
intervals: [wald, log of failure]
