"""R against a fixed value with no family assumed: the share of the units that hold.

Clopper and Pearson (1934), The use of confidence or fiducial limits illustrated in the case of the
    binomial, Biometrika 26, 404-413.
"""

import math

import numpy as np
from scipy import special

from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.fit.distribution_free import DistributionFree


def lower_limit(held: float, units: float, tail: float) -> float:
    """
    >>> round(lower_limit(29, 29, 0.05), 4)
    0.9019
    """
    return float(special.betaincinv(held, units - held + 1, tail)) if held else 0.0


def survivors_needed(target: float, level: float) -> int:
    """
    >>> survivors_needed(0.9, 0.95)
    29
    """
    return math.ceil(math.log1p(-level) / math.log(target))


def share_of(
    held: int, failed: int, units: int, level: float, estimate: float | None = None
) -> DistributionFree:
    """The other units are undecided, and each limit counts them against itself."""
    tail, undecided = (1 - level) / 2, (units - held - failed) / units
    interval = lower_limit(held, units, tail), 1 - lower_limit(failed, units, tail)
    share = held / units + undecided / 2 if estimate is None else estimate
    return DistributionFree(share, interval, undecided, lower_limit(held, units, 1 - level), units)


def against_a_value(
    sample: Measurements, role: str, value: float, level: float
) -> DistributionFree | None:
    """None if the sample, which is of the side `role`, says nothing of that value."""
    x, survived, counts = sample.values, sample.censored, sample.counts
    if sample.pass_fail or survived.all():
        # The loads were chosen beforehand, so the units that were tried too low can be left out.
        counts = counts * (x >= value)
    # A strength must exceed the stress, so a tie is a failure.
    beyond = x > value if role == "strength" else x >= value
    above = int(counts[np.where(survived, x >= value, beyond & (not sample.pass_fail))].sum())
    below, units = int(counts[~survived & ~beyond].sum()), int(counts.sum())
    if not above + below or (sample.pass_fail and above + below < units):
        return None
    share = above / units
    if above + below < units:  # Kaplan and Meier's estimate, and past its end half of what is left
        ordered = sample.ordered()
        passed = np.searchsorted(ordered.values, value, "right" if role == "strength" else "left")
        share = float(np.append(1.0, ordered.survival)[passed]) / (1 if above else 2)
    if role == "strength":
        return share_of(above, below, units, level, share)
    return share_of(below, above, units, level, 1 - share)
