"""Many expectations at once by the trapezoid rule, which converges geometrically on smooth laws.

Each row starts on a grid chosen from the ratio of the spreads. The same evaluations also give
the error of a grid three times as coarse, and rows that fail that check move to a finer one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from stress_strength.arrays import Array
from stress_strength.probability.laws import Law
from stress_strength.probability.systems import SOutOfK

TAIL_MASSES = (1e-10, 1e-16, 1e-45, 1e-305)
MOST_NODES = 2**21
CACHE_SIZED = 2**14


@dataclass(frozen=True)
class Accuracy:
    """The error allowed is `tolerance` times the larger of the value and `floor`."""

    tolerance: float
    floor: float
    # Geometric convergence cubes the coarse grid's error; a lower power is more cautious.
    power: int


STRICT = Accuracy(tolerance=1e-12, floor=1e-290, power=2)


def _thirds(count: int) -> Array:
    """Weights that pick out the part of a sum that a grid of every third node would get wrong."""
    angle = 2 * np.pi / 3 * (np.arange(count) % 3)
    return np.stack([np.ones(count), np.cos(angle), np.sin(angle)], axis=1)


@lru_cache(maxsize=64)
@np.errstate(all="ignore")
def _grid(law: Law, system: SOutOfK, step: float, mass: float) -> tuple[Array, Array] | None:
    """Nodes for the system's strength, and weights for its integral and the check on it."""
    low, high = law.ppf(mass / system.k) / step, law.isf(mass / system.k) / step
    if not high - low < MOST_NODES:
        return None
    nodes = step * np.arange(math.floor(low), math.ceil(high) + 1)
    weights = step * law.pdf(nodes) * system.density_ratio(law.sf(nodes), law.cdf(nodes))
    kept = (np.cumsum(weights) > mass / 4) & (np.cumsum(weights[::-1])[::-1] > mass / 4)
    return nodes[kept], weights[kept, None] * _thirds(int(kept.sum()))


@lru_cache(maxsize=256)
def natural_step(law: Law, system: SOutOfK) -> float:
    """A step that integrates the density of the system's strength to about eight digits."""
    for level in range(40):
        step = 2 ** (-level / 4)
        grid = _grid(law, system, step, TAIL_MASSES[0])
        if grid is None or math.hypot(*grid[1].sum(axis=0)[1:]) < 0.002:
            break
    return step


def expectation(
    law: Law,
    system: SOutOfK,
    integrand: Callable[[Array, Array], Array],
    steps: Array,
    accuracy: Accuracy,
) -> Array:
    """E[integrand(rows, Z)] for the system's standard strength Z; NaN where it cannot be had.

    `integrand` lies in [0, 1] and returns shape (rows, nodes). `steps` is, for each row, the
    natural step of the integrand's sharpest factor.
    """
    own_step = natural_step(law, system)
    values = np.full(len(steps), np.nan)
    # Levels count halvings of the step in two stages each.
    levels = np.ceil(2 * np.log2(np.clip(own_step / steps, 1, 2.0**40)) - 0.25)
    levels += 2 * (accuracy.power < 3)
    first_depth = sum(
        mass > accuracy.tolerance * max(accuracy.floor, 1e-30) for mass in TAIL_MASSES
    )
    depths = np.full(len(steps), min(first_depth, len(TAIL_MASSES) - 1))
    pending = np.flatnonzero(np.isfinite(levels))
    while len(pending):
        codes = levels[pending].astype(int) * len(TAIL_MASSES) + depths[pending]
        rows, pending = pending[codes == codes[0]], pending[codes != codes[0]]
        level, depth = divmod(int(codes[0]), len(TAIL_MASSES))
        grid = _grid(law, system, own_step * 2 ** (-level / 2), TAIL_MASSES[depth])
        if grid is None:
            continue
        nodes, weights = grid
        slab = max(1, CACHE_SIZED // len(nodes))
        sums = np.concatenate(
            [integrand(rows[i : i + slab], nodes) @ weights for i in range(0, len(rows), slab)]
        )
        total = sums[:, 0]
        allowed = accuracy.tolerance * np.maximum(total, accuracy.floor)
        coarse_error = np.hypot(sums[:, 1], sums[:, 2]) / np.maximum(total, 1e-300)
        truncated = (TAIL_MASSES[depth] > allowed) & (depth + 1 < len(TAIL_MASSES))
        rough = total * coarse_error**accuracy.power > allowed
        done = ~(truncated | rough)
        values[rows[done]] = total[done]
        depths[rows[truncated]] += 1
        levels[rows[rough & ~truncated]] += 1
        pending = np.concatenate([pending, rows[~done]])
    return values
