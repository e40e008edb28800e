"""What the checks on the rows are made of: scores that need no family, and plain patterns."""

import numpy as np
from scipy import optimize, special

from stress_strength.arrays import Array

MOST_SET_LOADS, FEWEST_AT_EACH = 25, 2.5


def normal_scores(values: Array, counts: Array | None = None) -> Array:
    """The normal quantile of each value's mid-rank, which no unit or wild value can sway."""
    _, place = np.unique(values, return_inverse=True)
    units = np.bincount(place, counts)
    return special.ndtri((np.cumsum(units) - units / 2 + 0.5) / (units.sum() + 1))[place]


def outcome_scores(loads: Array, failed: Array, counts: Array) -> Array:
    """Each outcome of a pass-fail test, less the share that fails at its load."""
    _, place = np.unique(loads, return_inverse=True)
    tried = np.bincount(place, counts)
    shares = optimize.isotonic_regression(
        np.bincount(place, counts * failed) / tried, weights=tried
    )
    return failed - shares.x[place]


def is_sorted(values: Array) -> bool:
    """Either way round, perhaps with one value out of place, or in several sorted lists."""
    distinct, ranks = np.unique(values, return_inverse=True)
    steps = np.diff(ranks)
    back = min(-steps[steps < 0], steps[steps > 0], key=len)
    if len(back) <= (len(values) >= 8):
        return True
    # A new list starts with a long step back, and noise on a trend makes short ones.
    return bool(4 * len(back) <= np.count_nonzero(steps) and 4 * back.mean() >= len(distinct))


def may_be_chance(labels: Array) -> bool:
    """Whether labels could be outcomes, which do not come by turns or in equal blocks."""
    return bool(np.ptp(np.diff(np.flatnonzero(np.r_[True, labels[1:] != labels[:-1], True]))))


def are_set_loads(values: Array, units: float) -> bool:
    """Whether the values are a few levels, each of which was used again and again."""
    return 1 < len(np.unique(values)) <= min(MOST_SET_LOADS, units / FEWEST_AT_EACH)
