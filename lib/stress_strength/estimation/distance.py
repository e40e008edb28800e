"""Estimators that bring the fitted probabilities F(X(i)) close to an even spacing."""

import numpy as np

from stress_strength.arrays import Array
from stress_strength.estimation.newton import minimise, sum_of_terms
from stress_strength.estimation.sample import Sample
from stress_strength.probability.families import Distribution


def maximum_spacing(sample: Sample) -> Distribution:
    """Maximise the product of the spacings F(X(i)) - F(X(i-1))."""
    return minimise(_spacings, [sample])[0]


def cramer_von_mises(sample: Sample) -> Distribution:
    """Minimise the Cramér-von Mises distance."""
    return minimise(_cramer_von_mises, [sample])[0]


def anderson_darling(sample: Sample) -> Distribution:
    """Minimise the Anderson-Darling distance."""
    return minimise(_anderson_darling, [sample])[0]


def _cramer_von_mises(sample: Sample, rows: Array, slope: Array, offset: Array) -> list[Array]:
    law, z = sample.family.law, sample.ordered[rows]
    u = slope * z - offset
    gap, density = law.cdf(u) - (np.arange(sample.n) + 0.5) / sample.n, law.pdf(u)
    return sum_of_terms(gap**2 / 2, gap * density, density * (density + gap * law.score(u)[0]), z)


def _anderson_darling(sample: Sample, rows: Array, slope: Array, offset: Array) -> list[Array]:
    law, z = sample.family.law, sample.ordered[rows]
    u = slope * z - offset
    rising = 2 * np.arange(sample.n) + 1.0
    falling = rising[::-1]
    below, log_above, log_density = law.cdf(u), law.logsf(u), law.logpdf(u)
    left, right = np.exp(log_density) / below, np.exp(log_density - log_above)
    first = falling * right - rising * left
    second = first * law.score(u)[0] + falling * right**2 + rising * left**2
    return sum_of_terms(-rising * np.log(below) - falling * log_above, first, second, z)


def _spacings(sample: Sample, rows: Array, slope: Array, offset: Array) -> list[Array]:
    law, z = sample.family.law, sample.ordered[rows]
    u = slope * z - offset
    below, above, density = law.cdf(u), law.sf(u), law.pdf(u)
    bend = density * law.score(u)[0]

    def across(values: Array) -> Array:
        return np.diff(values, axis=1, prepend=0.0, append=0.0)

    # Differences of the smaller tail keep their digits.
    spacing = np.where(
        np.pad(below, ((0, 0), (1, 0))) < 0.5,
        np.diff(below, axis=1, prepend=0.0, append=1.0),
        -np.diff(above, axis=1, prepend=1.0, append=0.0),
    )
    by_slope, by_offset = across(density * z) / spacing, -across(density) / spacing
    terms = [
        -np.log(spacing),
        -by_slope,
        -by_offset,
        by_slope**2 - across(bend * z * z) / spacing,
        by_slope * by_offset + across(bend * z) / spacing,
        by_offset**2 - across(bend) / spacing,
    ]
    # Between values that tie, or nearly, the spacing is the density times a constant width.
    row, i = np.nonzero(np.diff(z, axis=1) < 1e-5)
    if len(row):
        mid, steep = (z[row, i] + z[row, i + 1]) / 2, slope[row, 0]
        at = steep * mid - offset[row, 0]
        first, second = law.score(at)
        limits = (
            -law.logpdf(at) - np.log(steep),
            -first * mid - 1 / steep,
            first,
            -second * mid**2 + 1 / steep**2,
            second * mid,
            -second,
        )
        for term, limit in zip(terms, limits, strict=True):
            term[row, i + 1] = limit
    return [term.sum(axis=1) for term in terms]
