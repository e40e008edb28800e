"""The fast integrator: the trapezoid rule, which converges geometrically on smooth integrands.

A location-scale member is integrated over its standard variable, and any other over its normal
scores. Each row starts on a grid chosen from the ratio of the widths. The same evaluations also
show the error, and a row that fails that check moves to a finer grid, or is given up.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.families.base import Member
from stress_strength.families.laws import Gaussian, Law
from stress_strength.families.location_scale import Distribution
from stress_strength.probability.accuracy import STRICT as STRICT
from stress_strength.probability.accuracy import Accuracy
from stress_strength.probability.variables import Ranked, Tail, tail_at

# What a grid may leave out at its ends.
TAIL_MASSES = np.array([1e-10, 1e-13, 1e-16, 1e-24, 1e-45, 1e-100, 1e-305])
# Past these, the adaptive integrator is quicker.
MOST_NODES, MOST_GENERAL_NODES = 2**14, 640
CACHE_SIZED = 2**14
# In cycles a node. The sum's own error is the integrand's amplitude at 1.
FREQUENCIES = np.array([1 / 3, 0.46])


def exceeds(first: Ranked, second: Ranked, rows: int, accuracy: Accuracy) -> Array:
    """P(first > second) for each row, and NaN where this rule cannot have it."""
    members = (*first.members, *second.members)
    standard = all(isinstance(one, Distribution) and not one.family.logarithmic for one in members)
    in_logs = not standard and all(np.all(one.support()[0] >= 0) for one in members)
    sides = (first, second)
    widths = [np.array([_width(m, v, rows, standard, in_logs) for m in v.members]) for v in sides]
    narrowest = np.minimum(*(own.min(axis=0) for own in widths))
    # Integrating over the narrower variable leaves a gentle integrand.
    ratios = [own / narrowest for own in widths]
    costs = [own.sum(axis=0) for own in ratios]
    if not standard:
        costs = [costs[i] * (1 + 3 * _has_an_end_inside(sides[1 - i], sides[i])) for i in (0, 1)]
    over_second = 1.2 * costs[1] < costs[0]
    values = np.zeros(rows)
    for side, chosen in enumerate((~over_second, over_second)):
        if not chosen.any():
            continue
        some = slice(None) if chosen.all() else np.flatnonzero(chosen)
        base, other = sides[side].take(some), sides[1 - side].take(some)
        for i, ratio in enumerate(ratios[side]):
            values[some] += _mean(base, i, other, bool(side), ratio[some], standard, accuracy)
    return values


def _width(member: Any, among: Ranked, rows: int, standard: bool, in_logs: bool) -> Array:
    """A step that would resolve the member, in units that are common to all."""
    law = member.family.law if standard else Gaussian()
    step = _natural_step(law, *_order(among))
    if standard:
        return np.broadcast_to(step * member.spread, rows)
    low, high = member.quantile(np.array([[-1.5], [1.5]]))
    return np.broadcast_to(step * (np.log(high / low) if in_logs else high - low), rows)


def _has_an_end_inside(variable: Ranked, base: Ranked) -> Array:
    """Whether the integrand would have a kink where a support ends."""
    (low, high), found = base.members[0].support(), np.array(False)
    for start, end in (one.support() for one in variable.members):
        found = found | (start > low) & (start < high) | (end > low) & (end < high)
    return found


def _order(variable: Ranked) -> tuple[int, int]:
    return (variable.rank, variable.copies) if len(variable.members) == 1 else (1, 1)


def _mean(
    base: Ranked,
    index: int,
    other: Ranked,
    above: bool,
    ratios: Array,
    standard: bool,
    accuracy: Accuracy,
) -> Array:
    """The mean of the other's tail, over the cases in which the base is its member `index`."""
    member, rest = base.members[index], base.members[:index] + base.members[index + 1 :]
    place = (_on_standard_nodes if standard else _on_quantiles)(member, (*other.members, *rest))

    def integrand(rows: Array, z: Array) -> Array:
        tail, split = place(rows, z), len(other.members)
        chance = other.tail(above, map(tail, range(split)))
        return chance * base.ties(map(tail, range(split, split + len(rest)))) if rest else chance

    law = member.family.law if standard else Gaussian()
    return _summed(integrand, law, _order(base), ratios, standard, accuracy)


# From rows and nodes, to the tails there of the member with a given number.
Placing = Callable[[Array, Array], Callable[[int], Tail]]


def _on_standard_nodes(base: Distribution, others: Sequence[Distribution]) -> Placing:
    lines = [
        np.column_stack(
            np.broadcast_arrays(
                base.spread / one.spread, (base.location - one.location) / one.spread
            )
        )
        for one in others
    ]

    def place(rows: Array, z: Array) -> Callable[[int], Tail]:
        def tail(i: int) -> Tail:
            # A product of matrices is several times quicker than broadcasting along a short axis.
            own = lines[i].take(rows, axis=0, mode="clip") @ np.array([z, np.ones(len(z))])
            law = others[i].family.law
            return lambda above: law.sf(own) if above else law.cdf(own)

        return tail

    return place


def _on_quantiles(base: Member, others: Sequence[Member]) -> Placing:
    def place(rows: Array, z: Array) -> Callable[[int], Tail]:
        x = base.take((rows, None)).quantile(special.log_ndtr(z) - special.log_ndtr(-z))
        # A quantile that has rounded to an end of the support no longer says where it is.
        low, high = base.take((rows, None)).support()
        x = np.where(((x <= low) | (x >= high)) & (np.abs(z) < 5), np.nan, x)
        x = np.broadcast_to(x, (len(rows), len(z)))
        return lambda i: tail_at(others[i].take((rows, None)), x)

    return place


def _summed(
    integrand: Callable[[Array, Array], Array],
    law: Law,
    order: tuple[int, int],
    ratios: Array,
    standard: bool,
    accuracy: Accuracy,
) -> Array:
    """The mean of an integrand in [0, 1] over an order statistic of the law."""
    values, own_step = np.full(len(ratios), np.nan), _natural_step(law, *order)
    # Two levels make a halving of the step.
    levels = np.ceil(2 * np.log2(np.clip(ratios, 1, 2.0**40)) - (0.25 if standard else 1))
    levels += 2 * (accuracy.power < 3) if standard else 2 + (accuracy.power < 3)

    def depth_for(value: Any) -> Array:
        mass = accuracy.allowed(value) * (1 if standard else 0.1)
        return np.searchsorted(-TAIL_MASSES[:-1], -mass)

    depths = np.full(len(ratios), depth_for(1e-3 if accuracy.floor < 1e-12 else 0.0))
    pending = np.flatnonzero(np.isfinite(levels))
    while len(pending):
        codes = levels[pending].astype(int) * len(TAIL_MASSES) + depths[pending]
        rows, pending = pending[codes == codes.min()], pending[codes != codes.min()]
        level, depth = divmod(int(codes.min()), len(TAIL_MASSES))
        nodes, weights = _grid(law, *order, own_step * 2 ** (-level / 2), TAIL_MASSES[depth])
        if not 0 < len(nodes) <= (MOST_NODES if standard else MOST_GENERAL_NODES):
            continue
        slab, weights = max(1, CACHE_SIZED // len(nodes)), weights[:, :3] if standard else weights
        total, *waves = np.concatenate(
            [integrand(rows[i : i + slab], nodes) @ weights for i in range(0, len(rows), slab)]
        ).T
        error = np.hypot(*waves[:2])
        if standard:
            error = total * (error / np.maximum(total, 1e-300)) ** accuracy.power
        else:  # There may be a kink, so we count only on the decay that is seen.
            finest = np.hypot(*waves[2:])
            error = finest * np.minimum(finest / np.maximum(error, 1e-300), 1)
        rough, shallow = error > accuracy.allowed(total), depth_for(total) > depth
        again = (rough | shallow) & ~np.isnan(total)
        values[rows[~again]] = total[~again]
        depths[rows[shallow]] = np.minimum(depth_for(total[shallow]), depth + 2)
        levels[rows[rough & ~shallow]] += 1 if standard else 2
        pending = np.concatenate([pending, rows[again]])
    return values


@lru_cache(maxsize=128)
@np.errstate(all="ignore")
def _grid(law: Law, rank: int, count: int, step: float, mass: float) -> tuple[Array, Array]:
    """Nodes, and columns of weights: for the integral, then for a cosine and a sine a frequency."""
    low, high = law.ppf(mass / count) / step, law.isf(mass / count) / step
    if not high - low < 16 * MOST_NODES:
        return np.empty(0), np.empty((0, 5))
    z = step * np.arange(math.floor(low), math.ceil(high) + 1)
    order = special.xlogy(rank - 1, law.sf(z)) + special.xlogy(count - rank, law.cdf(z))
    weights = step * np.exp(law.logpdf(z) + order + math.log(rank * math.comb(count, rank)))
    kept = (np.cumsum(weights) > mass / 4) & (np.cumsum(weights[::-1])[::-1] > mass / 4)
    angles = 2 * np.pi * FREQUENCIES[:, None] * np.arange(kept.sum())
    waves = [np.ones(kept.sum()), *(wave(a) for a in angles for wave in (np.cos, np.sin))]
    return z[kept], weights[kept, None] * np.column_stack(waves)


@lru_cache(maxsize=256)
def _natural_step(law: Law, rank: int, count: int) -> float:
    """A step that integrates the density of an order statistic to about eight digits."""
    for level in range(40):
        step = 2 ** (-level / 4)
        if math.hypot(*_grid(law, rank, count, step, TAIL_MASSES[0])[1].sum(axis=0)[1:3]) < 0.002:
            break
    return step
