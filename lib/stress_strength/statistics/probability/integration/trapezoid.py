"""The fast integrator: the trapezoid rule, which converges geometrically on smooth integrands.

A location-scale member is integrated over its standard variable, and any other over its normal
scores. Each row starts on a grid chosen from the ratio of the widths. The same evaluations also
show the error, and a row that fails that check moves to a finer grid, or is given up.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.statistics.families.base import Member
from stress_strength.statistics.families.laws import Gaussian, Law
from stress_strength.statistics.families.location_scale import Distribution
from stress_strength.statistics.probability.accuracy import Accuracy
from stress_strength.statistics.probability.systems import SOutOfK
from stress_strength.statistics.probability.variables import Ranked, Tail

# What a grid may leave out at its ends.
TAIL_MASSES = (1e-10, 1e-13, 1e-16, 1e-24, 1e-45, 1e-305)
# Past these, the adaptive integrator is quicker.
MOST_NODES, MOST_GENERAL_NODES, MOST_MEMBERS = 2**14, 640, 12
CACHE_SIZED = 2**14
# In cycles a node. The sum's own error is the integrand's amplitude at 1.
FREQUENCIES = np.array([1 / 3, 0.48, 0.5])


def exceeds(first: Ranked, second: Ranked, rows: int, accuracy: Accuracy) -> Array:
    """P(first > second) for each row, and NaN where this rule cannot have it."""
    sides, members = (first, second), (*first.members, *second.members)
    standard = all(isinstance(one, Distribution) and not one.family.logarithmic for one in members)
    # The rule runs over each member of one side in turn, so a long list is no side to choose.
    long = [len(side.members) > MOST_MEMBERS for side in sides]
    if all(long):
        return np.full(rows, np.nan)
    widths = _widths(sides, rows, standard)
    ratios = widths / widths.min(axis=0)
    ratios_of = ratios[: len(first.members)], ratios[len(first.members) :]
    # Integrating over the narrower variable leaves a gentle integrand, and copies then come free.
    costs = [own.sum(axis=0) / min(v.copies, 1.5) for own, v in zip(ratios_of, sides, strict=True)]
    if not standard:
        costs = [costs[i] * (1 + 3 * _has_an_end_inside(sides[1 - i], sides[i])) for i in (0, 1)]
    over_second = np.full(rows, long[0]) if any(long) else 1.5 * costs[1] < costs[0]
    values = np.zeros(rows)
    for side, chosen in enumerate((~over_second, over_second)):
        (some,), base, other = chosen.nonzero(), sides[side], sides[1 - side]
        if 0 < len(some) < rows:
            base, other = base.take(some), other.take(some)
        for i, ratio in enumerate(ratios_of[side] if len(some) else ()):
            values[some] += _mean(base, i, other, bool(side), ratio[some], standard, accuracy)
    return values


def _widths(sides: Sequence[Ranked], rows: int, standard: bool) -> Array:
    """For each member and row, a step that would resolve it, in units that are common to all."""
    pairs = [(member, _order(side)) for side in sides for member in side.members]
    in_logs = not standard and all(np.all(member.support()[0] >= 0) for member, _ in pairs)
    widths = np.empty((len(pairs), rows))
    for i, (member, order) in enumerate(pairs):
        if standard:
            widths[i] = _natural_step(member.family.law, *order) * member.spread
        else:
            low, high = member.quantile(np.array([[-1.5], [1.5]]))
            width = np.log(high / low) if in_logs else high - low
            widths[i] = _natural_step(Gaussian(), *order) * width
    return widths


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
    others = (*other.members, *rest)
    if standard:
        law, place = member.family.law, _on_standard_nodes(member, others, len(ratios))
    else:
        law, place = Gaussian(), _on_quantiles(member, others)

    def integrand(rows: Array, z: Array) -> Array:
        tail, split = place(rows, z), len(other.members)
        chance = other.tail(above, map(tail, range(split)))
        return chance * base.ties(map(tail, range(split, split + len(rest)))) if rest else chance

    return _summed(integrand, law, _order(base), ratios, standard, accuracy)


# From rows and nodes, to the tails there of the member with a given number.
Placing = Callable[[Array, Array], Callable[[int], Tail]]


def _on_standard_nodes(base: Distribution, others: Sequence[Distribution], count: int) -> Placing:
    lines = np.empty((len(others), count, 2))
    for line, one in zip(lines, others, strict=True):
        line[:, 0] = base.spread / one.spread
        line[:, 1] = (base.location - one.location) / one.spread

    def place(rows: Array, z: Array) -> Callable[[int], Tail]:
        with_ones = np.array([z, z * 0 + 1])

        def tail(i: int) -> Tail:
            # A product of matrices is several times quicker than broadcasting along a short axis.
            own = lines[i].take(rows, axis=0) @ with_ones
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

        def tail(i: int) -> Tail:
            own = others[i].take((rows, None))
            return lambda above: own.sf(x) if above else own.cdf(x)

        return tail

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
    cautious = accuracy.power < 3
    head_start = 2 * cautious - 0.25 if standard else 1 + cautious
    levels = np.ceil(2 * np.log2(np.minimum(ratios, 2.0**40)) + head_start)
    most, margin = (MOST_NODES, 1.0) if standard else (MOST_GENERAL_NODES, 0.1)
    # A floor that is not tiny says what values to expect.
    expected = accuracy.floor if accuracy.floor > 1e-12 else 1e-3
    depth = sum(mass > margin * accuracy.tolerance * expected for mass in TAIL_MASSES[:-1])
    waiting = {(n, depth): at for n in _span(levels) if len(at := (levels == n).nonzero()[0])}
    while waiting:
        level, depth = min(waiting)
        rows, mass = waiting.pop((level, depth)), TAIL_MASSES[depth]
        nodes, weights = _grid(law, *order, own_step * 2 ** (-level / 2), mass)
        if not 0 < len(nodes) <= most:
            continue
        slab, weights = max(1, CACHE_SIZED // len(nodes)), weights[:, :3] if standard else weights
        total, *waves = np.concatenate(
            [integrand(rows[i : i + slab], nodes) @ weights for i in range(0, len(rows), slab)]
        ).T
        allowed = margin * accuracy.allowed(total)
        shallow = allowed < (mass if mass > TAIL_MASSES[-1] else 0)
        rough = total * _relative_error(waves, total, accuracy.power) > allowed
        values[rows] = np.where(shallow | rough | (total > 1.001), np.nan, total)
        deeper = (level, depth + 1), rows[shallow]
        finer = (level + (1 if standard else 2), depth), rows[rough & ~shallow]
        for key, again in (deeper, finer):
            if len(again):
                waiting[key] = np.append(waiting.get(key, again[:0]), again)
    return values


def _span(levels: Array) -> range:
    """The whole numbers that span these, leaving NaN aside."""
    low, high = np.fmin.reduce(levels), np.fmax.reduce(levels)
    return range(int(low), int(high) + 1) if low <= high else range(0)


def _relative_error(waves: Sequence[Array], total: Array, power: int) -> Array:
    """From the integrand's cosine and sine coefficients at the first or at all `FREQUENCIES`."""
    pairs = zip(waves[::2], waves[1::2], strict=True)
    coarse, *finer = (np.sqrt((cos / total) ** 2 + (sin / total) ** 2) for cos, sin in pairs)
    if not finer:
        return coarse * coarse ** (power - 1)
    # A kink may lie under the smooth part, so we count on no further decay.
    return np.maximum(*finer)


@lru_cache(maxsize=128)
@np.errstate(all="ignore")
def _grid(law: Law, rank: int, count: int, step: float, mass: float) -> tuple[Array, Array]:
    """Nodes, and columns of weights: for the integral, then for a cosine and a sine a frequency."""
    low, high = law.ppf(mass / count) / step, law.isf(mass / count) / step
    if not high - low < 16 * MOST_NODES:
        return np.empty(0), np.empty((0, 7))
    z = step * np.arange(math.floor(low), math.ceil(high) + 1)
    weights = step * law.pdf(z) * SOutOfK(rank, count).density_ratio(law.sf(z), law.cdf(z))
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
