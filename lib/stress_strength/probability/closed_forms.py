"""Exact probabilities where they exist, written without subtraction so tiny values stay exact."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.probability.families import Distribution
from stress_strength.probability.laws import ExtremeValue, Gaussian
from stress_strength.probability.systems import Cascade, SOutOfK, System, UnitChances

# The recursion over subsets doubles with each stress.
MOST_STRESSES = 7
# Keeps products of a few rates within the range of a float.
LARGEST_LOG_RATIO = 700.0


def closed_form(
    strengths: Sequence[Distribution],
    stresses: Sequence[Distribution],
    system: System,
    failure: bool,
) -> Array | None:
    """P(fails) or P(holds), or None where no closed form applies."""
    first, everyone = strengths[0], [*strengths, *stresses]
    law, logarithmic = first.family.law, first.family.logarithmic
    if any(d.family.law != law or d.family.logarithmic != logarithmic for d in everyone):
        return None
    if law == Gaussian() and isinstance(system, SOutOfK) and system.k == len(stresses) == 1:
        margin = (first.location - stresses[0].location) / np.hypot(
            first.spread, stresses[0].spread
        )
        return special.ndtr(-margin if failure else margin)
    if not isinstance(law, ExtremeValue):
        return None
    if not all(np.array_equal(d.spread, first.spread) for d in everyone[1:]):
        return None
    if isinstance(system, Cascade):
        if law.sign < 0:
            return None
        standby_rate = system.standby_ratio ** (-1 / first.spread)
        units = [
            _cascade_unit(_rate_ratio(strength, stress), standby_rate)
            for strength, stress in pair_up(strengths, stresses)
        ]
        return system.combine(units)[failure]
    if law.sign < 0:
        # The largest of inverse Weibull stresses is inverse Weibull again.
        ratio = reduce(np.add, (_rate_ratio(first, stress) for stress in stresses))
        return _race(ratio, range(system.k - system.s + 1, system.k + 1), complement=failure)
    if len(stresses) == 1:
        ratio = _rate_ratio(stresses[0], first)
        return _race(ratio, range(system.s, system.k + 1), complement=not failure)
    if system.k == 1 and len(stresses) <= MOST_STRESSES:
        return _outlasts_all([_rate_ratio(stress, first) for stress in stresses], failure)
    return None


def pair_up(
    strengths: Sequence[Distribution], stresses: Sequence[Distribution]
) -> list[tuple[Distribution, Distribution]]:
    """The strength and stress of each unit of a cascade, where a lone one serves all units."""
    units = max(len(strengths), len(stresses))
    return [(strengths[i % len(strengths)], stresses[i % len(stresses)]) for i in range(units)]


def _rate_ratio(first: Distribution, second: Distribution) -> Array:
    """The Weibull rate of the first over that of the second, for a common shape."""
    log_ratio = (second.location - first.location) / first.spread
    return np.exp(np.clip(log_ratio, -LARGEST_LOG_RATIO, LARGEST_LOG_RATIO))


def _race(ratio: Array, counts: range, complement: bool) -> Array:
    """The chance that j unit-rate exponentials beat one of rate `ratio`, for each j in turn."""
    if len(counts) == 1:
        return (ratio if complement else counts[0]) / (counts[0] + ratio)
    log_chance = -reduce(np.add, (np.log1p(ratio / count) for count in counts))
    return -np.expm1(log_chance) if complement else np.exp(log_chance)


def _outlasts_all(rates: list[Array], failure: bool) -> Array:
    """Whether a unit-rate exponential is the largest, by conditioning on which is smallest."""
    chances: list[Any] = [np.array(0.0 if failure else 1.0)]
    for subset in range(1, 2 ** len(rates)):
        members = [i for i in range(len(rates)) if subset >> i & 1]
        onward = sum(rates[i] * chances[subset ^ 1 << i] for i in members)
        chances.append((float(failure) + onward) / (1 + sum(rates[i] for i in members)))
    return chances[-1]


def _cascade_unit(rate: Array, standby_rate: Array) -> UnitChances:
    """One unit whose strength has this rate, against a unit-rate stress."""
    standby = np.minimum(rate * standby_rate, np.exp(LARGEST_LOG_RATIO))
    everyone = 1 + rate + standby
    return UnitChances(
        holds=1 / (1 + rate),
        rescued=rate / everyone / (1 + standby),
        lost=rate / everyone * (standby / (1 + standby)) + standby / everyone * (rate / (1 + rate)),
    )
