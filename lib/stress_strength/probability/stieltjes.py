"""The mean of a bounded function of the stress, as an adaptive integral against its cdf.

Integrating against the cdf in place of the density means that no mass can slip between the nodes,
and that a panel too narrow to interpolate on still has known bounds.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from stress_strength.arrays import Array
from stress_strength.probability import panels
from stress_strength.probability.ladder import NEGLIGIBLE_MASS
from stress_strength.probability.tails import Chances

TOLERANCE = 1e-13
MOST_PANELS = 60_000

_FINE = panels.stieltjes_matrix(panels.DEGREE)
_COARSE = panels.stieltjes_matrix(panels.DEGREE // 2)

# A function of the stress gives its values and their absolute errors.
Factor = Callable[[Array], tuple[Array, Array]]
Stress = Callable[[Array], Chances]


class Estimate(NamedTuple):
    """A value, with the absolute errors that come from integration and from the tails."""

    value: float
    integration_error: float
    tail_error: float


def _rises(chances: Chances) -> Array:
    """The cdf along each row less its first value, from whichever tail does not cancel."""
    below, above = chances.below, chances.above
    return np.where(below[:, :1] < 0.5, below - below[:, :1], above[:, :1] - above)


def _bracket(heights: Array, rises: Array) -> tuple[Array, Array]:
    """The trapezoid rule and its largest error, if the factor is monotone between the nodes."""
    masses = np.diff(rises)
    value = (masses * (heights[:, 1:] + heights[:, :-1])).sum(axis=1) / 2
    return value, np.abs(masses * np.diff(heights)).sum(axis=1) / 2


def _interpolated(heights: Array, rises: Array, points: Array) -> tuple[Array, Array]:
    """The integral of the interpolants, and its distance from that on every other node."""
    climbs = panels.at_exact_nodes(heights - heights[:, :1], points)
    rises = panels.at_exact_nodes(rises, points)
    fine = ((climbs @ _FINE) * rises).sum(axis=1)
    coarse = ((climbs[:, ::2] @ _COARSE) * rises[:, ::2]).sum(axis=1)
    return heights[:, 0] * rises[:, -1] + fine, np.abs(fine - coarse)


def _integrate(factor: Factor, stress: Stress, points: Array) -> Array:
    """The three parts of an Estimate, as rows, for each row of points."""
    (heights, height_errors), chances = factor(points), stress(points)
    rises = _rises(chances)
    value, error = _bracket(heights, rises)
    if points.shape[1] == len(panels.NODES):
        better_value, better_error = _interpolated(heights, rises, points)
        wide = panels.floats_across(points[:, 0], points[:, -1]) >= panels.FEWEST_FLOATS
        better = wide & (better_error < error)
        value, error = np.where(better, better_value, value), np.where(better, better_error, error)
    # By parts, an error in the cdf counts only where the factor changes.
    inherited = np.abs(np.diff(rises)) * np.maximum(height_errors[:, 1:], height_errors[:, :-1])
    inherited += np.abs(np.diff(heights)) * np.maximum(chances.error[:, 1:], chances.error[:, :-1])
    return np.array([value, error, inherited.sum(axis=1)])


def expectation(factor: Factor, stress: Stress, edges: Array) -> Estimate:
    """E[factor(stress)], starting from a mesh on whose panels both are smooth."""
    edges = np.unique(np.append(edges[np.abs(edges) < 4 * panels.LARGEST], [-np.inf, np.inf]))
    left, right = edges[:-1], edges[1:]
    # The edges alone settle most panels, which lie where next to nothing is contributed.
    parts = _integrate(factor, stress, np.column_stack([left, right]))
    least = max((parts[0] - parts[1]).sum(), 0.0)
    matters = (parts[0] > 1e-3 * TOLERANCE * least) & np.isfinite(right - left)
    total, left, right = parts[:, ~matters].sum(axis=1), left[matters], right[matters]

    budget = MOST_PANELS
    while len(left):
        parts = _integrate(factor, stress, panels.nodes(left, right))
        value, error, inherited = parts
        allowed = TOLERANCE * (total[0] + value.sum()) + NEGLIGIBLE_MASS
        split = (error > np.maximum(allowed, inherited)) & (panels.floats_across(left, right) > 8)
        budget -= 2 * int(split.sum())
        split &= budget >= 0
        total += parts[:, ~split].sum(axis=1)
        left, right = panels.halves(left[split], right[split])
    return Estimate(*map(float, total))
