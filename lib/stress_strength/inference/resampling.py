"""New samples like the observed ones, drawn in standard units, and the fits to them.

For complete samples of a location-scale family, those fits have one distribution whatever the
true parameters are: they are pivots. With censoring they are pivots approximately.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from stress_strength.arrays import Array
from stress_strength.estimation import information
from stress_strength.estimation.framed import FramedSample
from stress_strength.estimation.likelihood import common_shape_likelihood
from stress_strength.estimation.sample import Sample
from stress_strength.estimation.search import unknowns_of
from stress_strength.probability.families import Distribution

VALUES_PER_SLAB = 2**16
# Larger samples take the normal limit of their pivots, which is by then as good as drawing them.
LARGEST_REDRAWN = 2000
LARGEST_REDRAWN_IF_FEW_FAIL = 20_000
FEW_FAILURES = 100


def in_order(sample: Sample) -> tuple[Array, Array]:
    """Standard values and censoring flags, ascending, with failures first among equals."""
    if sample.censored is None:
        return sample.ordered, np.zeros(sample.ordered.shape, dtype=bool)
    order = np.lexsort((sample.censored, sample.standard), axis=1)
    z, censored = (np.take_along_axis(a, order, 1) for a in (sample.standard, sample.censored))
    return z, censored


def kaplan_meier(events: Array) -> Array:
    """The estimated survival just after each ordered value, given which of them are events."""
    return np.cumprod(1 - events / np.arange(events.shape[-1], 0, -1), axis=-1)


def _limits(sample: Sample, rng: np.random.Generator, count: int, n: int) -> Array:
    """Censoring limits, shape (count, rows, n), for n values spread evenly over the sample.

    A censored value keeps its limit. A failure draws one beyond itself, from the Kaplan-Meier
    estimate of the limits' distribution.
    """
    (z, censored), kept = sample.once(in_order), np.linspace(0, sample.n - 1, n).astype(int)
    uncut, row = kaplan_meier(censored), np.arange(sample.rows)[:, None]
    drawn = uncut[:, kept] * rng.random((count, sample.rows, n))
    # Setting the rows apart lets one search serve them all.
    index = np.searchsorted((2 * row - uncut).ravel(), 2 * row - drawn, side="right")
    beyond = np.pad(z, ((0, 0), (0, 1)), constant_values=np.inf)[row, index - row * sample.n]
    return np.where(censored[:, kept], z[:, kept], beyond)


def resamples(
    residuals: Sample, rng: np.random.Generator, count: int, n: int, per_slab: int
) -> Iterator[Sample]:
    """`count` samples of n for each row of `residuals`, a sample in the frame of its own fit."""
    family, told = residuals.family, residuals.in_standard_units().assumptions
    frame = Distribution(told.family, 0.0, 1.0)
    for done in range(0, count, per_slab):
        slab, censored = min(per_slab, count - done), None
        z = family.law.draw(rng, (slab * residuals.rows, n))
        if residuals.censored is not None:
            limits = _limits(residuals, rng, slab, n).reshape(z.shape)
            z, censored = np.minimum(z, limits), z > limits
        yield FramedSample(told, frame, standard=z, censored=censored)


def has_few_failures(group: Sequence[Sample]) -> bool:
    return min(sample.failures.min() for sample in group) < FEW_FAILURES


def is_redrawn(group: Sequence[Sample]) -> bool:
    largest = LARGEST_REDRAWN_IF_FEW_FAIL if has_few_failures(group) else LARGEST_REDRAWN
    return sum(sample.n for sample in group) <= largest


def pivots(
    group: Sequence[Sample], fits: Sequence[Distribution], rng: np.random.Generator, count: int
) -> list[tuple[Array, Array]]:
    """Location and spread fitted to standard resamples of each sample, shape (count, rows)."""
    if not is_redrawn(group):
        return _normal_pivots(group, fits, rng, count)
    rows = group[0].rows
    per_slab = max(1, VALUES_PER_SLAB // (rows * max(sample.n for sample in group)))
    streams = [
        resamples(sample.about(fit), rng, count, sample.n, per_slab)
        for sample, fit in zip(group, fits, strict=True)
    ]
    slabs = [common_shape_likelihood(samples) for samples in zip(*streams, strict=True)]
    stacked = (
        np.hstack([np.broadcast_arrays(fit.location, fit.spread) for fit in own])
        for own in zip(*slabs, strict=True)
    )
    return [(both[0].reshape(count, rows), both[1].reshape(count, rows)) for both in stacked]


def _normal_pivots(
    group: Sequence[Sample], fits: Sequence[Distribution], rng: np.random.Generator, count: int
) -> list[tuple[Array, Array]]:
    standard = [one.about(fit).in_standard_units() for one, fit in zip(group, fits, strict=True)]
    centres = [Distribution(one.family, np.zeros(one.rows), 1.0) for one in standard]
    spread = information.covariance(information.observed(standard, ["spread"], centres))
    root = np.linalg.cholesky(spread)
    errors = np.einsum("rij,crj->cri", root, rng.standard_normal((count, *root.shape[:2])))
    members = unknowns_of(standard, ["spread"]).members(errors)
    zeros = np.zeros(errors.shape[:2])
    return [(one.location + zeros, one.spread + zeros) for one in members]
