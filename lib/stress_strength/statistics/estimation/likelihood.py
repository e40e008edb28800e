"""Maximum likelihood, for any family, any way of sampling and any shared parameters."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np

from stress_strength.arrays import Array
from stress_strength.statistics.estimation.framed import in_one_frame
from stress_strength.statistics.estimation.likelihood_shortcuts import shortcut
from stress_strength.statistics.estimation.sample import Sample
from stress_strength.statistics.estimation.search import as_columns, best_fits, by_groups, search
from stress_strength.statistics.families.base import Member
from stress_strength.statistics.families.jets import Jet


def maximum_likelihood(sample: Sample) -> Any:
    """The ML fit to each replication; NaN where the likelihood has no maximum.

    >>> from stress_strength import weibull
    >>> values = [0.35, 0.58, 0.66, 0.7, 0.73, 0.75, 0.76, 0.77]
    >>> fit = maximum_likelihood(Sample.of(values, weibull))
    >>> fit.parameters["shape"].round(6).tolist()
    [7.637063]
    """
    return joint_likelihood([sample])[0]


def joint_likelihood(samples: Sequence[Sample], shared: Sequence[str] = ()) -> list[Any]:
    """The ML fit to each sample, with one value for each `shared` parameter."""
    return by_groups(_maximise, samples, shared)


@np.errstate(all="ignore")
def log_likelihood(sample: Sample, member: Member) -> Array:
    """ln L in each replication, for one member or for one a replication."""
    return -negative_log_likelihood(sample, as_columns(member.values), ()).value


def negative_log_likelihood(sample: Sample, values: Sequence[Any], free: Sequence[int]) -> Jet:
    """The criterion that ML minimises."""
    terms = []
    for kind, weight in sample.weights.terms():
        x = sample.values
        if np.ndim(weight):
            used = np.flatnonzero(np.atleast_2d(weight).any(axis=0))
            x, weight = x[:, used], weight[..., used]
        if np.ndim(weight) == 2 and x.size:
            x, weight = _without_idle_values(x, weight)
        terms.append(sample.family.derivatives(kind, x, values, free).total(-weight))
    return reduce(Jet.__add__, terms)


def _without_idle_values(x: Array, weight: Array) -> tuple[Array, Array]:
    """Put a weighted value in place of each that has no weight, where ln f may be infinite.

    If the weighted ones are all equal, as at a fixed limit, one column serves for them.
    """
    first = np.take_along_axis(x, (weight != 0).argmax(axis=1)[:, None], axis=1)
    x = np.where(weight != 0, x, first)
    return (first, weight.sum(axis=1, keepdims=True)) if (x == first).all() else (x, weight)


@np.errstate(all="ignore")
def _maximise(group: Sequence[Sample], shared: Sequence[str]) -> Sequence[Member]:
    framed = in_one_frame(group, shared)
    if framed and (fits := shortcut(framed)):
        return fits
    if any(name not in one.known for one in group for name in one.family.edges):
        return _with_free_edges(group, shared)
    return best_fits(negative_log_likelihood, group, shared)


def _with_free_edges(group: Sequence[Sample], shared: Sequence[str]) -> list[Member]:
    """An unknown end of the support closes in on the extreme value, if ln L rises all the way."""

    def held_at(margin: float) -> list[Sample]:
        held = []
        for sample in group:
            known = dict(sample.known)
            for name, side in sample.family.edges.items():
                if name not in sample.known:
                    x = np.hstack([one.values for one in (group if name in shared else [sample])])
                    end = (x.max if side else x.min)(axis=1) + (side - 0.5) * margin * np.ptp(x, 1)
                    known[name] = sample.family.reaching(name, end, known)
            held.append(sample.told(known=known))
        return held

    def height(samples: Sequence[Sample], fits: Sequence[Member]) -> Array:
        pairs = zip(samples, fits, strict=True)
        moved = [(s, s.family.member([*{**f.parameters, **s.known}.values()])) for s, f in pairs]
        return np.sum([log_likelihood(*pair) for pair in moved], axis=0)

    touching = held_at(0.0)
    at_edge = best_fits(negative_log_likelihood, touching, shared)
    top = height(touching, at_edge)
    rest = np.flatnonzero(~(np.isfinite(top) & (top >= height(held_at(1e-6), at_edge))))
    values = [np.array([v + np.zeros(len(top)) for v in fit.values]) for fit in at_edge]
    if len(rest):
        inside = search(negative_log_likelihood, [one.take(rest) for one in group], shared)
        for own, fit in zip(values, inside, strict=True):
            own[:, rest] = [v + np.zeros(len(rest)) for v in fit.values]
    return [one.family.member(list(own)) for one, own in zip(group, values, strict=True)]
