# The simulation of a whole paper. Its real data are in ../own_data/bayes_progressive.yaml.
title: Does Bayes beat maximum likelihood under progressive censoring?
question:
  - >-
    Simulation studies often find that a Bayes estimator of R has a lower mean squared error than
    maximum likelihood. How much of that gain comes from averaging over the posterior, and how
    much from a prior that was centred on the true parameters?
  - >-
    The strength and the stress are Weibull with a common, unknown shape. We see 60% of the units
    fail, and withdraw the others evenly, or all at the first failure. “Bayes” has the default
    prior, which is flat in the logarithm of each parameter. “centred” has gamma priors whose means
    are the true values. “off-centre” is just as confident, but expects a strength half as high
    again and a stress a third lower. Each gamma prior's standard deviation is a fifth of its mean.
code: bayes_progressive.py   # offers "balanced"
inputs: []  # that code reads no file, so it need not be run again each time
seed: 1
replications: 1000
sample_sizes: [10, 20, 40]

scenarios:
  - name: evenly
    strength: &strength
      family: weibull
      shape: 2
      scale: 1.5
      sampling: &evenly {kind: progressive, failures: 0.6, removals: evenly}
    stress: &stress {family: weibull, shape: 2, scale: 1, sampling: *evenly}
    shared: [shape]
  - name: early
    sample_sizes: [20]
    strength: {<<: *strength, sampling: &early {kind: progressive, failures: 12, removals: first}}
    stress: {<<: *stress, sampling: *early}
    shared: [shape]

estimators:
  - ML
  - Bayes
  - {method: Bayes_entropy, constant: -2, label: precautionary}
  - {method: balanced, constant: 0.5, label: balanced}
  - method: Bayes
    label: centred
    prior:
      shape: &shape {family: gamma, shape: 25, scale: 0.08}
      strength.scale: {family: gamma, shape: 25, scale: 0.06}
      stress.scale: {family: gamma, shape: 25, scale: 0.04}
  - method: Bayes
    label: off-centre
    prior:
      shape: *shape
      strength.scale: {family: gamma, shape: 25, scale: 0.09}
      stress.scale: {family: gamma, shape: 25, scale: 0.0267}
intervals: [auto, wald, bootstrap]
