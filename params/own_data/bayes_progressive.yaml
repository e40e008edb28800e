# The real data of the paper whose simulation is ../study/bayes_progressive.yaml.
# We censored Bader and Priest's (1982) complete samples in carbon_fibre.csv, as such papers do:
# after every second failure, numpy.random.default_rng(1) picked one survivor to withdraw.
title: Carbon fibres under progressive censoring
file: bayes_progressive.csv   # only the failures
strength: gauge_10mm
stress: gauge_20mm
sampling:
  - {kind: progressive, removals: evenly, units: 63}
  - {kind: progressive, removals: evenly, units: 69}
family: weibull
shared: [shape]
code: ../study/bayes_progressive.py
inputs: []
estimators:
  - ML
  - Bayes
  - {method: Bayes_entropy, constant: -2, label: precautionary}
  - {method: balanced, constant: 0.5, label: balanced}
intervals: [auto, wald, hpd]
