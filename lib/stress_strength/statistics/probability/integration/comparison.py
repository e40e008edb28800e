"""P(one variable exceeds another), to which every system reduces, by the quickest sound way."""

from functools import lru_cache

import numpy as np

from stress_strength.statistics.families.base import Fixed, Member
from stress_strength.statistics.families.location_scale import Distribution, LocationScale
from stress_strength.statistics.probability.accuracy import Accuracy, Estimate
from stress_strength.statistics.probability.integration import adaptive, closed_forms, trapezoid
from stress_strength.statistics.probability.variables import Ranked


def compare(
    strength: Ranked, stress: Ranked, failure: bool, rows: int, accuracy: Accuracy
) -> Estimate:
    """For each row P(strength > stress), or with `failure` P(strength <= stress)."""
    first, second = _ties_broken(strength, stress), stress
    if failure:
        first, second = second, first
    for constant, other, above in ((second, first, True), (first, second, False)):
        if all(isinstance(one, Fixed) for one in constant.members):
            values = np.sort([np.broadcast_to(one.value, rows) for one in constant.members], axis=0)
            chances = other.chances(values[-constant.rank if len(values) > 1 else 0])
            return Estimate(chances.tail(above), 0.0, chances.error)
    first, second = straightened(first, second)
    if (exact := closed_forms.exceeds(first, second)) is not None:
        return Estimate(exact if np.ndim(exact) else np.full(rows, exact))
    everyone = (*first.members, *second.members)
    if not all(isinstance(one, Member) and not isinstance(one, Fixed) for one in everyone):
        return adaptive.integral(second, [(first, True)], rows, accuracy)
    found = Estimate(trapezoid.exceeds(first, second, rows, accuracy))
    left = np.isnan(found.value).nonzero()[0]
    if not len(left):
        return found
    rest = adaptive.integral(second.take(left), [(first.take(left), True)], len(left), accuracy)
    return found.with_rows(left, rest)


def _ties_broken(strength: Ranked, stress: Ranked) -> Ranked:
    """A fixed strength that only equals a fixed stress fails, so it moves down by one float."""
    members = strength.members
    for level in (one.value for one in stress.members if isinstance(one, Fixed)):
        members = tuple(
            Fixed(np.where(one.value == level, np.nextafter(level, -np.inf), one.value))
            if isinstance(one, Fixed)
            else one
            for one in members
        )
    return Ranked(members, strength.rank, strength.copies)


def straightened(*variables: Ranked) -> tuple[Ranked, ...]:
    """Their logarithms, if those are all location-scale: the order is kept, and none overflows."""
    everyone = (one for variable in variables for one in variable.members)
    if not all(isinstance(one, Distribution) and one.family.logarithmic for one in everyone):
        return variables
    return tuple(
        Ranked(
            tuple(Distribution(_of_logs(m.family), m.location, m.spread) for m in one.members),
            one.rank,
            one.copies,
        )
        for one in variables
    )


@lru_cache(maxsize=64)
def _of_logs(family: LocationScale) -> LocationScale:
    return LocationScale(f"ln {family.name}", family.law, False, ("location", "scale"))
