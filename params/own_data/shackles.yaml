# Simulated data: 300 strengths from a Weibull distribution with shape 12 and scale 130 kN, rounded
# to 1 kN. The first 60 were pulled up to the rig's limit of 125 kN, and the rest only to a proof
# load of 100 kN. They are 130 * numpy.random.default_rng(1).weibull(12, 300).
title: Can these shackles be rated for 80 kN?
file: shackles.csv       # relative to this file
strength: load (kN)
observed: result         # a row that says "survived" is censored
count: count             # how many shackles each row stands for
known_stress: 80         # or a distribution, such as gumbel(location=70, scale=5)
family: weibull
target: 0.99             # asks for the largest load that 99% of them hold, with 95% confidence
