"""The method of moments, on the values in their own unit.

Pearson (1894), Contributions to the mathematical theory of evolution, Philosophical Transactions of
    the Royal Society A 185, 71-110.
"""

from functools import cache
from typing import Any

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.core.estimation.matching import matching_moments
from stress_strength.core.estimation.sample import FramedSample
from stress_strength.core.families.laws import ExtremeValue, Gaussian, Law, SciPyLaw
from stress_strength.core.families.location_scale import Distribution


@np.errstate(all="ignore")
def moments(sample: Any) -> Any:
    """Match as many moments as there are unknown parameters."""
    if sample.frame and _has_shortcut(sample):
        return _by_formula(sample)
    return matching_moments(sample)


def _has_shortcut(sample: FramedSample) -> bool:
    if not sample.family.logarithmic:
        return sample.family.law == Gaussian()
    return sample.assumptions.location is None and not isinstance(sample.family.law, SciPyLaw)


def _by_formula(sample: FramedSample) -> Distribution:
    z, assumed = sample.standard, sample.assumptions
    if not sample.family.logarithmic:
        centre = z.mean(axis=1) if assumed.location is None else np.zeros(sample.rows)
        width = np.sqrt(((z - centre[:, None]) ** 2).mean(axis=1))
        return sample.fitted(centre, width if assumed.spread is None else 1.0)
    law, frame = sample.family.law, sample.frame
    top = z.max(axis=1)
    relative = np.exp((z - top[:, None]) * np.reshape(frame.spread, (-1, 1)))
    mean = relative.mean(axis=1)
    spread: Array | float | None = assumed.spread
    if spread is None:
        spread = spread_with(law, np.log1p(relative.var(axis=1) / mean**2))
    log_mean = frame.location + frame.spread * top + np.log(mean)
    return Distribution(sample.family, log_mean - law.log_moment(np.asarray(spread)), spread)


def _dispersion(law: Law, spread: Array) -> Array:
    """ln(E[X²] / E[X]²), which depends on the spread alone."""
    return law.log_moment(2 * spread) - 2 * law.log_moment(spread)


@cache
def _table(law: Law) -> tuple[Array, Array, Array]:
    """ln dispersion on an even grid of ln spread, with the slope of the inverse."""
    spread = np.geomspace(1e-3, 100, 4000)
    if law == ExtremeValue(-1):  # its variance exists only for a spread under one half
        spread = np.geomspace(1e-3, 1e13, 8000)
        spread = spread / (1 + 2 * spread)
    log_spread, log_dispersion = np.log(spread), np.log(_dispersion(law, spread))
    return log_dispersion, log_spread, np.gradient(log_spread) / np.gradient(log_dispersion)


def spread_with(law: Law, dispersion: Array) -> Array:
    if law == Gaussian():
        return np.sqrt(dispersion)
    grid, log_spreads, slopes = _table(law)
    target = np.log(dispersion)
    above = np.clip(np.searchsorted(grid, target), 1, len(grid) - 1)
    slope = slopes[above]
    log_spread = log_spreads[above] + slope * (target - grid[above])
    for _ in range(2):
        log_spread += slope * (target - np.log(_dispersion(law, np.exp(log_spread))))
    # Below the table, gammaln's rounding outweighs the error of a two-term series.
    leading = np.sqrt(6 * dispersion) / np.pi
    sign = 1 if law == ExtremeValue(+1) else -1
    series = leading * (1 + sign * special.zeta(3) / special.zeta(2) * leading)
    return np.where(leading < 1e-4, series, np.exp(log_spread))
