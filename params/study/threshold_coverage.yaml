title: Does the default interval cover when an end of the support is estimated?
question:
  - >-
    The two-parameter exponential, Pareto, power and uniform families have an end that the data
    must estimate. Large-sample theory fails there, but they have pivots. From ten values a
    sample, the lower bound should hold at least 93.5% of the time.
  - >-
    A name that ends in a number has a fixed stress, and that true R. The last four scenarios have
    no pivots, and take the profile interval.
seed: 1
replications: 2000
sample_sizes: [10]
estimators: [ML]
intervals: [auto]
level: 0.95
resamples: 199

families:
  - name: exponential2
    cdf: 1 - exp(-(x - m) / s)
    parameters: [s, m]
    support: [m, .inf]
  - name: pareto
    cdf: 1 - (m / x)^a
    parameters: [a, m]
    support: [m, .inf]
  - name: power
    cdf: (x / t)^a
    parameters: [a, t]
    support: [0, t]

scenarios:
  - name: exponential, 0.5
    strength: {family: exponential2, s: 40, m: 400}
    stress: {family: fixed, value: 427.726}
  - name: exponential, 0.99
    strength: {family: exponential2, s: 40, m: 400}
    stress: {family: fixed, value: 400.402}
  - name: Pareto, 0.5
    strength: {family: pareto, a: 8, m: 400}
    stress: {family: fixed, value: 436.203}
  - name: Pareto, 0.99
    strength: {family: pareto, a: 8, m: 400}
    stress: {family: fixed, value: 400.503}
  - name: power, 0.5
    strength: {family: power, a: 6, t: 500}
    stress: {family: fixed, value: 445.449}
  - name: power, 0.99
    strength: {family: power, a: 6, t: 500}
    stress: {family: fixed, value: 232.079}
  - name: uniform, 0.5
    strength: {family: uniform, loc: 400, scale: 100}
    stress: {family: fixed, value: 450}
  - name: uniform, 0.99
    strength: {family: uniform, loc: 400, scale: 100}
    stress: {family: fixed, value: 401}
  - name: exponential, type II, 0.9
    strength: {family: exponential2, s: 40, m: 400, sampling: {kind: progressive, failures: 0.6, removals: last}}
    stress: {family: fixed, value: 404.214}
  - name: exponential, a fixed limit, 0.9
    strength: {family: exponential2, s: 40, m: 400, censoring: 0.3}
    stress: {family: fixed, value: 404.214}
  - name: Pareto, records, 0.9
    strength: {family: pareto, a: 8, m: 400, sampling: {kind: records}}
    stress: {family: fixed, value: 405.303}
  - name: uniform, type II, 0.9
    strength: {family: uniform, loc: 400, scale: 100, sampling: {kind: progressive, failures: 0.6, removals: last}}
    stress: {family: fixed, value: 410}
  - name: exponential pair
    strength: {family: exponential2, s: 40, m: 400}
    stress: {family: exponential2, s: 30, m: 330}
  - name: exponential pair, one threshold
    strength: {family: exponential2, s: 90, m: 400}
    stress: {family: exponential2, s: 10, m: 400}
    shared: [m]
  - name: Pareto pair, one shape, 2 out of 4
    strength: {family: pareto, a: 8, m: 400}
    stress: {family: pareto, a: 8, m: 320}
    shared: [a]
    system: {kind: s_out_of_k, s: 2, k: 4}
  - name: power pair, 3 in parallel
    strength: {family: power, a: 6, t: 500}
    stress: {family: power, a: 3, t: 480}
    system: {kind: parallel, r: 3}
  - name: exponential against Gumbel, cascade
    strength: {family: exponential2, s: 40, m: 400}
    stress: {family: gumbel, location: 380, scale: 20}
    system: {kind: cascade, active: 3}
  - name: exponential, ranked sets, 0.9
    strength: {family: exponential2, s: 40, m: 400, sampling: {kind: ranked_set, set_size: 2}}
    stress: {family: fixed, value: 404.214}
  - name: power, a fixed limit, 0.9
    strength: {family: power, a: 6, t: 500, censoring: 0.3}
    stress: {family: fixed, value: 340.646}
  - name: exponential, two stresses
    strength: {family: exponential2, s: 40, m: 400}
    stress:
      - {family: exponential2, s: 30, m: 330}
      - {family: exponential2, s: 30, m: 330}
  - name: exponential, between
    strength: {family: exponential2, s: 40, m: 400}
    stress:
      - {family: fixed, value: 402.052}
      - {family: fixed, value: 519.829}
    system: {kind: between}
