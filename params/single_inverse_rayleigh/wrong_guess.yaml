# The guess at the stress stays perfect.
question: Does shrinkage still pay when the guess at the strength's alpha is twice the truth?
prior_ratio: [2, 1]
sample_sizes: [10, 25, 75]
