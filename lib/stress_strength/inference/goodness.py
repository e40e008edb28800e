"""How well a family fits: its likelihood, and a test that allows for the estimated parameters."""

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.estimation.likelihood import maximum_likelihood
from stress_strength.estimation.sample import Sample
from stress_strength.inference import resampling
from stress_strength.probability.families import Distribution

RESAMPLES = 1999
# With this many failures, the statistic's distribution has all but reached its limit.
ENOUGH_FAILURES = 500
FEWEST_FAILURES = 3


def log_likelihood(fit: Distribution, values: Array, censored: Array) -> float:
    with np.errstate(all="ignore"):
        survivals = fit.family.law.logsf(fit.standardise(values[censored]))
    return float(fit.logpdf(values[~censored]).sum() + survivals.sum())


@np.errstate(all="ignore")
def anderson_darling(residuals: Sample) -> Array:
    """n times the integral of (G - F)² / (F (1 - F)) dF, where G is Kaplan and Meier's estimate.

    The integral ends at the largest value if that is censored. Without censoring this is the
    usual statistic A².
    """
    (z, censored), law = resampling.in_order(residuals), residuals.family.law
    above = resampling.kaplan_meier(~censored)
    below, log_above = law.cdf(z), law.logsf(z)
    log_below = np.log(np.maximum(below, 1e-300))
    steps = (1 - above[:, :-1]) ** 2 * np.diff(log_below) - above[:, :-1] ** 2 * np.diff(log_above)
    last = np.where(censored[:, -1], below[:, -1], 1 + log_below[:, -1])
    return residuals.n * (steps.sum(axis=1) - log_above[:, 0] - last)


def fit_test(sample: Sample, rng: np.random.Generator) -> tuple[float, float] | None:
    """A² and its p-value, from resamples that are each fitted again; None if too few failed."""
    failed = int(sample.failures[0])
    if failed < FEWEST_FAILURES:
        return None
    residuals = sample.about(maximum_likelihood(sample))
    statistic = anderson_darling(residuals).item()
    n = min(sample.n, ENOUGH_FAILURES * sample.n // failed, resampling.LARGEST_REDRAWN_IF_FEW_FAIL)
    per_slab = max(1, resampling.VALUES_PER_SLAB // n)
    drawn = resampling.resamples(residuals, rng, RESAMPLES, n, per_slab)
    null = np.concatenate([anderson_darling(one.about(maximum_likelihood(one))) for one in drawn])
    return statistic, float((1 + (null >= statistic).sum()) / (1 + np.isfinite(null).sum()))


def likelihood_ratio_test(gain: float, more_parameters: int) -> float:
    """The large-sample p-value of a gain in log likelihood."""
    return float(special.chdtrc(more_parameters, max(2 * gain, 0.0)))
