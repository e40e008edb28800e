title: Does the default interval cover with three parameters?
question:
  - >-
    With three parameters, a fit often lies on a ridge or at a limit of its family, or has a
    threshold whose likelihood has no bound. From 25 values, the profile interval and its lower
    bound should still hold at least 92% of the time.
  - >-
    A name that ends in a number has a fixed stress, and that true R. The Lomax family has two
    parameters, and is here because its fit is so often the exponential limit.
seed: 1
replications: 1000
sample_sizes: [25]
estimators: [ML]
intervals: [auto]
level: 0.95
resamples: 199

families:
  - name: weibull3
    cdf: 1 - exp(-((x - m) / s)^k)
    parameters: [k, s, m]
    support: [m, .inf]
  - name: lognormal3
    cdf: Phi((ln(x - m) - mu) / sigma)
    parameters: [{mu: [-.inf, .inf]}, sigma, {m: [-.inf, .inf]}]
    support: [m, .inf]
  - name: burr_xii
    cdf: 1 - (1 + (x / s)^c)^-k
    parameters: [c, k, s]
  - name: exponentiated_weibull
    cdf: (1 - exp(-(x / s)^k))^a
    parameters: [a, k, s]
  - name: marshall_olkin_weibull
    cdf: (1 - exp(-(x / s)^k)) / (1 - (1 - a) * exp(-(x / s)^k))
    parameters: [a, k, s]
  - name: modified_weibull
    cdf: 1 - exp(-a * x^b * exp(l * x))
    parameters: [a, b, l]
  - name: lomax
    cdf: 1 - (1 + x / b)^-a
    parameters: [a, b]

scenarios:
  - name: Weibull, 0.5
    strength: {family: weibull3, k: 2.5, s: 60, m: 400}
    stress: {family: fixed, value: 451.818}
  - name: Weibull, 0.99
    strength: {family: weibull3, k: 2.5, s: 60, m: 400}
    stress: {family: fixed, value: 409.528}
  - name: Weibull of shape 1.2, 0.9
    strength: {family: weibull3, k: 1.2, s: 60, m: 400}
    stress: {family: fixed, value: 409.198}
  - name: lognormal, 0.99
    strength: {family: lognormal3, mu: 4, sigma: 0.5, m: 400}
    stress: {family: fixed, value: 417.062}
  - name: Burr XII, 0.99
    strength: {family: burr_xii, c: 10, k: 2, s: 450}
    stress: {family: fixed, value: 265.116}
  - name: exponentiated Weibull, 0.99
    strength: {family: exponentiated_weibull, a: 2, k: 4, s: 450}
    stress: {family: fixed, value: 256.379}
  - name: Marshall-Olkin Weibull, 0.9
    strength: {family: marshall_olkin_weibull, a: 2, k: 6, s: 450}
    stress: {family: fixed, value: 344.318}
  - name: modified Weibull, 0.9
    strength: {family: modified_weibull, a: 0.0003, b: 1.2, l: 0.0007}
    stress: {family: fixed, value: 123.061}
  - name: Lomax, 0.9
    strength: {family: lomax, a: 3, b: 900}
    stress: {family: fixed, value: 32.1698}
  - name: Weibull, censored, 0.9
    strength: {family: weibull3, k: 2.5, s: 60, m: 400, censoring: 0.3}
    stress: {family: fixed, value: 424.391}
  - name: lognormal against Gumbel, 2 out of 4
    strength: {family: lognormal3, mu: 4, sigma: 0.5, m: 400}
    stress: {family: gumbel, location: 400, scale: 15}
    system: {kind: s_out_of_k, s: 2, k: 4}
