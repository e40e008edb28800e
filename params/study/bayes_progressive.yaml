title: Bayes against maximum likelihood under progressive censoring
question:
  - >-
    Simulation studies often find that a Bayes estimator of R has a lower mean squared error than
    maximum likelihood. How much of that gain comes from averaging over the posterior, and how
    much from a prior that was centred on the true parameters?
  - >-
    The strength and the stress are Weibull with a common, unknown shape. We put n units of each
    on test and see 60% of them fail, withdrawing the others evenly at the failures. We try the
    default prior, which is flat in the logarithm of each parameter; gamma priors whose means are
    the true values; and gamma priors that are just as confident, but expect a strength half as
    high again and a stress a third lower. Each gamma prior has a standard deviation of a fifth of
    its mean. The last scenario withdraws all the units at the first failure instead.
seed: 1
replications: 1000
sample_sizes: [10, 20, 40]
estimators: [ML, Bayes, Bayes_LINEX, Bayes_entropy]
linex_constant: 1
entropy_constant: 0.5

scenarios:
  - name: default prior
    strength: &strength
      family: weibull
      shape: 2
      scale: 1.5
      sampling: &evenly {kind: progressive, failures: 0.6, removals: every}
    stress: &stress {family: weibull, shape: 2, scale: 1, sampling: *evenly}
    shared: [shape]
  - name: well-centred prior
    strength:
      <<: *strength
      prior:
        shape: &shape {family: gamma, shape: 25, scale: 0.08}
        scale: {family: gamma, shape: 25, scale: 0.06}
    stress:
      <<: *stress
      prior: {scale: {family: gamma, shape: 25, scale: 0.04}}
    shared: [shape]
  - name: badly centred prior
    strength:
      <<: *strength
      prior:
        shape: *shape
        scale: {family: gamma, shape: 25, scale: 0.09}
    stress:
      <<: *stress
      prior: {scale: {family: gamma, shape: 25, scale: 0.0267}}
    shared: [shape]
  - name: default prior, early removals
    strength: {<<: *strength, sampling: &early {kind: progressive, failures: 0.6, removals: first}}
    stress: {<<: *stress, sampling: *early}
    shared: [shape]
    against: default prior
