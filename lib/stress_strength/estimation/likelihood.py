"""Maximum likelihood, for complete or right-censored samples and for a common shape."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stress_strength.arrays import Array
from stress_strength.estimation.newton import minimise, sum_of_terms
from stress_strength.estimation.sample import Sample
from stress_strength.probability.families import Distribution
from stress_strength.probability.laws import ExtremeValue, Gaussian


def maximum_likelihood(sample: Sample) -> Distribution:
    """The ML fit to each replication; NaN where the likelihood has no maximum.

    >>> from stress_strength import weibull
    >>> values = [0.35, 0.58, 0.66, 0.7, 0.73, 0.75, 0.76, 0.77]
    >>> fit = maximum_likelihood(Sample.of(values, weibull))
    >>> fit.parameters["shape"].round(6).tolist()
    [7.637063]
    """
    return _maximise([sample])[0]


def common_shape_likelihood(samples: Sequence[Sample]) -> list[Distribution]:
    """The joint ML fit to samples of one family that share an unknown shape (or sd)."""
    first, *rest = samples
    reframed = [sample.about(replace(sample.frame, spread=first.frame.spread)) for sample in rest]
    return _maximise([first, *reframed])


@np.errstate(all="ignore")
def _maximise(samples: Sequence[Sample]) -> list[Distribution]:
    first, law = samples[0], samples[0].family.law
    complete = all(sample.censored is None for sample in samples)
    if all(sample.assumptions.location is None for sample in samples):
        if isinstance(law, ExtremeValue) and (complete or law.sign > 0):
            if first.assumptions.spread is None:
                return _weibull_profile(samples)
            return [s.fitted_rate(failures(s) / s.total_hazard) for s in samples]
        if law == Gaussian() and complete:
            return _gaussian(samples)
    elif (
        isinstance(law, ExtremeValue)
        and complete
        and len(samples) == first.assumptions.unknowns == 1
    ):
        return [_weibull_shape(first)]
    fits = minimise(negative_log_likelihood, samples)
    missing = np.where(_has_maximum(samples), 0.0, np.nan)
    return [Distribution(fit.family, fit.location + missing, fit.spread) for fit in fits]


def failures(sample: Sample) -> Array:
    """The number of uncensored values in each replication."""
    if sample.censored is None:
        return np.full(sample.rows, sample.n)
    return sample.n - sample.censored.sum(axis=1)


def negative_log_likelihood(
    sample: Sample, rows: Array, slope: Array, offset: Array
) -> list[Array]:
    law, z = sample.family.law, sample.standard[rows]
    u = slope * z - offset
    value, (first, second) = law.logpdf(u), law.score(u)
    if sample.censored is not None:
        censored, log_survival = sample.censored[rows], law.logsf(u)
        hazard = np.exp(value - log_survival)
        second = np.where(censored, -hazard * (first + hazard), second)
        first = np.where(censored, -hazard, first)
        value = np.where(censored, log_survival, value)
    sums = sum_of_terms(-value, -first, -second, z)
    count, slope = failures(sample)[rows], slope[:, 0]
    sums[0] -= count * np.log(slope)
    sums[1] -= count / slope
    sums[3] += count / slope**2
    return sums


def _has_maximum(samples: Sequence[Sample]) -> Array:
    """Each location needs a failure, and an unknown spread a failure below the largest value."""
    located, spread_out = np.array(True), np.array(samples[0].assumptions.spread is not None)
    for sample in samples:
        z = sample.standard
        failed = z if sample.censored is None else np.where(sample.censored, np.inf, z)
        located = located & (failures(sample) > 0)
        known_location = sample.assumptions.location is not None
        spread_out = spread_out | (failed.min(axis=1) < z.max(axis=1)) | known_location
    return located & spread_out


def _gaussian(samples: Sequence[Sample]) -> list[Distribution]:
    variance = sum(s.n * s.standard.var(axis=1) for s in samples) / sum(s.n for s in samples)
    known = samples[0].assumptions.spread is not None
    spread = 1.0 if known else np.where(variance > 0, np.sqrt(variance), np.nan)
    return [sample.fitted(sample.standard.mean(axis=1), spread) for sample in samples]


def _weibull_shape(sample: Sample) -> Distribution:
    """The shape for a known scale, at which the mean of u (e^u - 1) is 1, for u = shape * z."""
    z, ones = sample.sign * sample.standard, np.full(sample.n, 1 / sample.n)
    # The root lies below the cap, which keeps a long Newton step from overflowing.
    squares, cap = z * z, np.log(sample.n + 2) / np.maximum(z.max(axis=1), 1e-300)
    shape, mean = np.minimum(1.35 / np.sqrt(squares @ ones), cap), z @ ones
    for _ in range(200):
        weights = np.exp(z * shape[:, None])
        tilted = np.vecdot(weights, z) / sample.n - mean
        step = (1 - shape * tilted) / (tilted + shape * np.vecdot(weights, squares) / sample.n)
        shape = np.minimum(shape + step, cap)
        if not (unsettled := np.abs(step) > 1e-7 * shape).any():
            break
    return sample.fitted(0.0, np.where(unsettled, np.nan, 1 / shape))


def _weibull_profile(samples: Sequence[Sample]) -> list[Distribution]:
    """Solve the one equation left for the shape once the scales are eliminated.

    With weights exp(shape * z), it says: weighted mean of z - mean of the failures = 1 / shape.
    """
    sign, counts = samples[0].sign, [failures(sample) for sample in samples]
    shares = [count / sum(counts) for count in counts]
    # Replications run along the last axis, where NumPy's reductions are quickest.
    columns = [np.multiply(sample.standard.T, sign, order="C") for sample in samples]
    tops = [z.max(axis=0) for z in columns]
    failed_mean = variance = np.zeros(samples[0].rows)
    for sample, z, top, count, share in zip(samples, columns, tops, counts, shares, strict=True):
        z -= top
        failed = z if sample.censored is None else z * ~sample.censored.T
        failed_mean = failed_mean + share * failed.sum(axis=0) / count
        variance = variance + share * (np.einsum("ir,ir->r", z, z) / len(z) - z.mean(axis=0) ** 2)

    failed_mean[~(failed_mean < 0)] = np.nan
    low, high = -1 / failed_mean, np.full_like(failed_mean, np.inf)
    shape = np.maximum(np.pi / np.sqrt(6 * variance), low)
    for _ in range(200):
        moments = [_tilted_moments(z, shape) for z in columns]
        gap = sum(s * m[1] for s, m in zip(shares, moments, strict=True)) - failed_mean - 1 / shape
        step = -gap / (sum(s * m[2] for s, m in zip(shares, moments, strict=True)) + shape**-2)
        unsettled = np.abs(step) > 1e-6 * shape
        if not unsettled.any():
            break
        low, high = np.where(gap < 0, shape, low), np.where(gap > 0, shape, high)
        inside = (shape + step > low) & (shape + step < high)
        shape = np.where(unsettled, np.where(inside, shape + step, np.sqrt(low * high)), shape)
    shape = np.where(unsettled, np.nan, shape + step)
    fits = []
    for sample, top, count, (total, mean, var) in zip(samples, tops, counts, moments, strict=True):
        log_total = np.log(total / count) + step * (mean + step * var / 2)
        fits.append(sample.fitted(sign * (top + log_total / shape), 1 / shape))
    return fits


def _tilted_moments(z: Array, shape: Array) -> tuple[Array, Array, Array]:
    """The total of the weights exp(shape * z), and the mean and variance of z under them."""
    weights = z * shape
    np.exp(weights, out=weights)
    total = weights.sum(axis=0)
    weights *= z
    mean = weights.sum(axis=0) / total
    return total, mean, np.einsum("ir,ir->r", weights, z) / total - mean**2
