title: What ranked sets and records gain or lose against a plain sample
question:
  - >-
    Measuring a strength often destroys the specimen, while ranking a few specimens by eye may
    cost next to nothing. Elsewhere only the record-breaking values were ever written down. For
    the same number of measured values, how much better or worse is R estimated in those cases?
  - >-
    We take a Weibull strength and a Weibull stress, sample both in the same way, and estimate all
    four parameters by maximum likelihood. Lower records of the strength with upper records of the
    stress look at the two tails that decide a failure, so we try that pairing too.
seed: 1
replications: 10000
sample_sizes: [6, 12, 18]
estimators: [ML]

scenarios:
  - name: plain
    strength: &strength {family: weibull, shape: 3, scale: 2}
    stress: &stress {family: weibull, shape: 2, scale: 1}
  - name: sets of 2
    strength: {<<: *strength, sampling: &twos {kind: ranked_set, set_size: 2}}
    stress: {<<: *stress, sampling: *twos}
    against: plain
  - name: sets of 3
    strength: {<<: *strength, sampling: &threes {kind: ranked_set, set_size: 3}}
    stress: {<<: *stress, sampling: *threes}
    against: plain
  - name: sets of 6
    strength: {<<: *strength, sampling: &sixes {kind: ranked_set, set_size: 6}}
    stress: {<<: *stress, sampling: *sixes}
    against: plain
  - name: upper records
    strength: {<<: *strength, sampling: &upper {kind: records}}
    stress: {<<: *stress, sampling: *upper}
    against: plain
  - name: lower strengths, upper stresses
    strength: {<<: *strength, sampling: {kind: records, side: lower}}
    stress: {<<: *stress, sampling: *upper}
    against: plain
