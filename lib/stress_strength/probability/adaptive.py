"""Reliability and failure probability for any continuous distributions, with an error estimate."""

import math
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from stress_strength.arrays import Array
from stress_strength.errors import AccuracyWarning
from stress_strength.probability.ladder import NEGLIGIBLE_MASS
from stress_strength.probability.stieltjes import Estimate, expectation
from stress_strength.probability.systems import Cascade, SOutOfK, System, UnitChances
from stress_strength.probability.tails import Chances, Tails

PROMISED_ERROR = 1e-9
# Below this the mass left off the ends of the meshes can spoil the promised error.
SMALLEST_RESULT = NEGLIGIBLE_MASS * 1e20


def _largest(stresses: Sequence[Tails], points: Array) -> Chances:
    """The tails of the largest of independent stresses, as sums of positive terms."""
    below, above, error = stresses[0](points)
    for stress in stresses[1:]:
        other = stress(points)
        error = error * (other.below + other.error) + below * other.error
        below, above = below * other.below, above + below * other.above
    return Chances(below, above, error)


def _common_stress(
    strength: Tails, stresses: Sequence[Tails], outcome: Callable[[Array, Array], Array]
) -> Estimate:
    def factor(points: Array) -> tuple[Array, Array]:
        failing, holding, error = strength(points)
        value = outcome(holding, failing)
        # The error moves mass between the tails; towards the smaller one there is room for it.
        shift = np.where(failing < holding, error, -error)
        shifted = outcome(np.clip(holding - shift, 0, 1), np.clip(failing + shift, 0, 1))
        return value, np.abs(shifted - value)

    edges = np.concatenate([tails.edges for tails in (strength, *stresses)])
    return expectation(factor, partial(_largest, stresses), edges)


def _unit_fates(strength: Tails, stress: Tails, ratio: float) -> Array:
    """A row of the three parts of an Estimate for each of holds, rescued and lost."""

    def holds(points: Array) -> tuple[Array, Array]:
        unit = strength(points)
        return unit.above, unit.error

    def replaced(points: Array, *, rescued: bool) -> tuple[Array, Array]:
        unit, standby = strength(points), strength(points / ratio)
        chance = standby.above if rescued else standby.below
        error = unit.error * (chance + standby.error) + unit.below * standby.error
        return unit.below * chance, error

    edges = np.concatenate([strength.edges, ratio * strength.edges, stress.edges])
    fates = (holds, partial(replaced, rescued=True), partial(replaced, rescued=False))
    return np.array([expectation(fate, stress, edges) for fate in fates])


def _cascade(
    strengths: Sequence[Tails], stresses: Sequence[Tails], system: Cascade, failure: bool
) -> Estimate:
    count = max(len(strengths), len(stresses))
    pairs = [(strengths[i % len(strengths)], stresses[i % len(stresses)]) for i in range(count)]
    fates = {pair: _unit_fates(*pair, system.standby_ratio) for pair in set(pairs)}
    values, *errors = np.array([fates[pair] for pair in pairs]).transpose(2, 0, 1)

    def combined(chances: Array) -> float:
        return float(system.combine([UnitChances(*unit) for unit in chances])[failure])

    # Both outcomes grow with every chance, so raising all of them bounds the error.
    value = combined(values)
    return Estimate(value, *(combined(values + error) - value for error in errors))


def _shortfall(estimate: Estimate, totals: Sequence[float]) -> str | None:
    """How and why the promised error is missed, if it is."""
    value, error = estimate.value, estimate.integration_error + estimate.tail_error
    if error <= PROMISED_ERROR * value:
        return None
    if value + error < SMALLEST_RESULT:
        return f"is below {SMALLEST_RESULT:.0e}, which is further than the tails are followed"
    total = max(totals, key=lambda total: abs(total - 1))
    if abs(total - 1) > PROMISED_ERROR:
        reason = f"a density integrates to {total:.12g} instead of 1"
    elif estimate.integration_error > estimate.tail_error:
        reason = "stress and strength overlap in finer detail than floating point can resolve"
    else:
        reason = "neither the pdf nor the cdf and sf of a distribution are accurate enough there"
    relative = error / value if value > 0 else math.inf
    return f"{value:.10g} has an estimated error of {error:.1e} ({relative:.1e} relative): {reason}"


def probability(
    strengths: Sequence[Any], stresses: Sequence[Any], system: System, *, failure: bool
) -> float:
    """P(the system fails) or P(it holds), neither of them taken as one minus the other.

    An AccuracyWarning says when the estimated relative error is above 1e-9, and why.
    """
    # Distributions are probed far into their tails, where SciPy warns of harmless overflows.
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        distinct = {id(each): each for each in (*strengths, *stresses)}
        tails = {key: Tails(each) for key, each in distinct.items()}
        strength_tails = [tails[id(each)] for each in strengths]
        stress_tails = [tails[id(each)] for each in stresses]
        if isinstance(system, SOutOfK):
            outcome = system.fails if failure else system.holds
            estimate = _common_stress(strength_tails[0], stress_tails, outcome)
        else:
            estimate = _cascade(strength_tails, stress_tails, system, failure)
    if shortfall := _shortfall(estimate, [each.total for each in tails.values()]):
        name = "failure probability" if failure else "reliability"
        warnings.warn(f"the {name} {shortfall}", AccuracyWarning, stacklevel=2)
    return float(np.clip(estimate.value, 0.0, 1.0))
