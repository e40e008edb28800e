"""Damped Newton minimisation of one criterion per replication, all replications at once.

A fit is written u = slope * z - offset, in which the likelihood of a log-concave law is convex.
Several samples may share the slope, each with an offset of its own.
"""

from collections.abc import Callable, Sequence

import numpy as np

from stress_strength.arrays import Array
from stress_strength.estimation.sample import Sample
from stress_strength.probability.families import Distribution

# (sample, rows, slope, offset) -> value; d/slope, d/offset; d2/slope2, d2/both, d2/offset2.
Criterion = Callable[[Sample, Array, Array, Array], Sequence[Array]]

MOST_ITERATIONS = 100
SMALL_STEP = 1e-7


def sum_of_terms(value: Array, first: Array, second: Array, z: Array) -> list[Array]:
    """A criterion that adds one term per value, from each term's derivatives in u."""
    weighted = second * z
    ones = np.ones(z.shape[1])
    return [
        *(value @ ones, np.vecdot(first, z), -(first @ ones)),
        *(np.vecdot(weighted, z), -(weighted @ ones), second @ ones),
    ]


@np.errstate(all="ignore")
def minimise(criterion: Criterion, samples: Sequence[Sample]) -> list[Distribution]:
    """The fit to each sample, with one slope for all; NaN where a row does not converge."""
    point = _start(samples)
    free = np.array(
        [samples[0].assumptions.spread is None]
        + [sample.assumptions.location is None for sample in samples]
    )
    solution = np.full_like(point, np.nan)
    rows = np.flatnonzero(np.isfinite(point).all(axis=1))
    point = point[rows]
    best, step = np.full(len(rows), np.inf), np.zeros_like(point)
    for _ in range(MOST_ITERATIONS):
        if not len(rows):
            break
        trial = point + step
        value, gradient, hessian = _evaluate(criterion, samples, rows, trial)
        better = (value <= best + 1e-12 * np.abs(best)) & (trial[:, 0] > 0)
        better &= np.isfinite(value + hessian.sum(axis=(1, 2)))
        point[better], best[better] = trial[better], value[better]
        step[~better] /= 4
        step[np.ix_(better, free)] = _descent(
            gradient[np.ix_(better, free)], hessian[np.ix_(better, free, free)]
        )
        # A start too far out to evaluate is drawn towards the middle of the law.
        point[np.isinf(best)] *= np.where(free, 0.5, 1.0)
        done = better & (np.abs(step) < SMALL_STEP * (np.abs(point) + point[:, :1])).all(axis=1)
        solution[rows[done]] = (point + step)[done]
        rows, point, best, step = rows[~done], point[~done], best[~done], step[~done]
    slope = solution[:, 0]
    return [
        sample.fitted(solution[:, i] / slope, 1 / slope if free[0] else 1.0)
        for i, sample in enumerate(samples, start=1)
    ]


def _start(samples: Sequence[Sample]) -> Array:
    """Match the law's middle and width to each sample's."""
    low, middle, high = samples[0].family.law.ppf(np.array([0.16, 0.5, 0.84]))
    squares = []
    for sample in samples:
        z = sample.standard
        centre = z.mean(axis=1, keepdims=True) if sample.assumptions.location is None else 0.0
        squares.append(((z - centre) ** 2).mean(axis=1))
    slope = (high - low) / 2 / np.sqrt(np.mean(squares, axis=0))
    if samples[0].assumptions.spread is not None:
        slope = np.ones_like(slope)
    offsets = [
        (slope * sample.standard.mean(axis=1) - middle) * (sample.assumptions.location is None)
        for sample in samples
    ]
    return np.stack([slope, *offsets], axis=1)


def _evaluate(
    criterion: Criterion, samples: Sequence[Sample], rows: Array, point: Array
) -> tuple[Array, Array, Array]:
    value, gradient = np.zeros(len(rows)), np.zeros_like(point)
    hessian = np.zeros((*point.shape, point.shape[1]))
    for i, sample in enumerate(samples, start=1):
        own, by_slope, by_offset, slopes, mixed, offsets = criterion(
            sample, rows, point[:, :1], point[:, i : i + 1]
        )
        value += own
        gradient[:, 0] += by_slope
        gradient[:, i] = by_offset
        hessian[:, 0, 0] += slopes
        hessian[:, 0, i] = hessian[:, i, 0] = mixed
        hessian[:, i, i] = offsets
    return value, gradient, hessian


def _descent(gradient: Array, hessian: Array) -> Array:
    """Newton's step, turned downhill where the criterion is not convex, and kept short."""
    curvatures, axes = np.linalg.eigh(hessian)
    along = np.einsum("rij,ri->rj", axes, gradient) / (np.abs(curvatures) + 1e-300)
    step = -np.einsum("rij,rj->ri", axes, along)
    return step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True, initial=0) / 20)
