"""The fits that minimise a criterion, for any family and any shared parameters."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from stress_strength.arrays import Array
from stress_strength.statistics.estimation.framed import in_one_frame
from stress_strength.statistics.estimation.newton import Minimum, minimise
from stress_strength.statistics.estimation.sample import Sample
from stress_strength.statistics.estimation.unknowns import Unknowns
from stress_strength.statistics.families.base import Member
from stress_strength.statistics.families.jets import Jet

# (a sample, its family's parameters as columns, which are free) -> a jet with one entry a row.
Criterion = Callable[[Sample, Sequence[Any], Sequence[int]], Jet]
Fit = Callable[[Sequence[Sample], Sequence[str]], Sequence[Member]]

# The arrays of one slab stay in the processor's cache.
VALUES_PER_SLAB = 2**15
MOST_STARTS = 3


def unknowns_of(samples: Sequence[Sample], shared: Sequence[str] = ()) -> Unknowns:
    return Unknowns([sample.assumptions for sample in samples], tuple(shared))


def by_groups(fit: Fit, samples: Sequence[Sample], shared: Sequence[str]) -> list[Any]:
    """Apply `fit` to each group of samples that share a parameter, or to a sample alone."""
    unknowns, fits = unknowns_of(samples, shared), dict[int, Member]()
    for group in unknowns.groups:
        if (own := unknowns.within(group)).count:
            found = fit([samples[i] for i in group], shared)
        else:
            found = own.members(np.empty((samples[0].rows, 0)))
        fits.update(zip(group, found, strict=True))
    return [fits[i] for i in range(len(samples))]


def best_fits(
    criterion: Criterion, samples: Sequence[Sample], shared: Sequence[str] = ()
) -> list[Any]:
    """One fit for each sample, NaN in the rows that have no minimum.

    The criterion must depend on the values only through F or f, so that a location-scale family
    can be fitted in standard units.
    """

    def fit(group: Sequence[Sample], shared: Sequence[str]) -> Sequence[Member]:
        if (framed := in_one_frame(group, shared)) is None:
            return search(criterion, group, shared)
        lines = search(criterion, [one.in_standard_units() for one in framed], ["spread"])
        return [one.fitted(*line.values) for one, line in zip(framed, lines, strict=True)]

    return by_groups(fit, samples, shared)


@np.errstate(all="ignore")
def evaluate(
    criterion: Criterion, samples: Sequence[Sample], shared: Sequence[str], point: Array
) -> tuple[Array, Array, Array]:
    """The criterion's sum over the samples, with its gradient and Hessian, at one point a row."""
    unknowns, jets = unknowns_of(samples, shared), []
    for i, sample in enumerate(samples):
        free = sample.assumptions.free
        jets.append(criterion(sample, as_columns(unknowns.values(i, point)), free))
    return unknowns.added(jets)


def as_columns(values: Sequence[Any]) -> list[Any]:
    return [value[:, None] if np.ndim(value) else value for value in values]


@np.errstate(all="ignore")
def search(
    criterion: Criterion,
    group: Sequence[Sample],
    shared: Sequence[str],
    near: Sequence[Member] = (),
) -> list[Any]:
    """The fits to samples that are fitted together. Fits `near` them give one more start."""
    length = max(64, VALUES_PER_SLAB // max(sample.n for sample in group))
    # Equal slabs, so that none is left to iterate for a handful of rows.
    slabs = np.array_split(np.arange(group[0].rows), -(-group[0].rows // length))
    unknowns = unknowns_of(group, shared)
    hints = [unknowns.point(near)] if near else []
    points = [
        _search(criterion, [one.take(rows) for one in group], shared, [h[rows] for h in hints])
        for rows in slabs
    ]
    return unknowns.members(np.concatenate(points))


def _search(
    criterion: Criterion, group: Sequence[Sample], shared: Sequence[str], hints: list[Array]
) -> Array:
    unknowns = unknowns_of(group, shared)
    logarithmic = np.array([one.range.bounded for one in unknowns.parameters], dtype=bool)

    def function(rows: Array, point: Array) -> tuple[Array, Array, Array]:
        some = group if len(rows) == group[0].rows else [one.take(rows) for one in group]
        return evaluate(criterion, some, shared, point)

    starts = starts_for(criterion, group, unknowns) + hints
    best = minimise(function, starts[0], logarithmic)
    # With three parameters or more, a second minimum is common enough to look for.
    thorough = max(told.unknowns for told in unknowns.told) > 2
    for start in starts[1:]:
        wanted = thorough | (np.isnan(best.point[:, 0]) if hints else np.isinf(best.value))
        other = minimise(function, np.where(wanted[:, None], start, np.nan), logarithmic)
        wins = other.value < best.value - 1e-5
        best = Minimum(
            np.where(wins[:, None], other.point, best.point), np.minimum(other.value, best.value)
        )
    return best.point


def starts_for(criterion: Criterion, group: Sequence[Sample], unknowns: Unknowns) -> list[Array]:
    """The best few of the families' guesses. Each comes from the row's own values."""
    ranked = [_ranked_guesses(criterion, sample) for sample in group]
    starts = np.empty((max(map(len, ranked)), group[0].rows, unknowns.count))
    for guesses, places in zip(ranked[::-1], unknowns.places[::-1], strict=True):
        starts[:, :, places] = guesses[np.arange(len(starts)) % len(guesses)]
    if len(group) > 1:
        _clear_all_supports(starts, group, unknowns)
    return list(starts)


def _clear_all_supports(starts: Array, group: Sequence[Sample], unknowns: Unknowns) -> None:
    """A shared end of the support has to start beyond the values of every sample."""
    for sample, places in zip(group, unknowns.places, strict=True):
        guess = next(sample.family.guesses(_landmarks(sample), sample.known))
        for j, place in zip(sample.assumptions.free, places, strict=True):
            one = sample.family.parameters[j]
            if one.name in unknowns.shared and one.name in sample.family.edges:
                farther = np.maximum if sample.family.edges[one.name] else np.minimum
                starts[:, :, place] = farther(starts[:, :, place], one.range.coordinate(guess[j]))


def _landmarks(sample: Sample) -> Array:
    return sample.ascending.T[np.rint(np.linspace(0, sample.n - 1, 5)).astype(int)]


def _ranked_guesses(criterion: Criterion, sample: Sample) -> Array:
    """Shape (guesses, rows, free), the best first."""
    alone, guesses = unknowns_of([sample]), sample.family.guesses(_landmarks(sample), sample.known)
    points = [alone.point([sample.family.member(guess)]) for guess in guesses]
    stacked = np.array([np.broadcast_to(point, (sample.rows, alone.count)) for point in points])
    if len(points) == 1:
        return stacked
    values = [criterion(sample, as_columns(alone.values(0, p)), ()).value for p in stacked]
    order = np.argsort(np.where(np.isfinite(values), values, np.inf), axis=0, kind="stable")
    return np.take_along_axis(stacked, order[:MOST_STARTS, :, None], axis=0)
