"""Damped Newton minimisation of one function for each replication, all replications at once.

SciPy's minimisers take one problem at a time, which is a thousand times slower here.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stress_strength.arrays import Array

# (the numbers of some rows, a point for each) -> value, gradient and Hessian.
Function = Callable[[Array, Array], tuple[Array, Array, Array]]

MOST_ITERATIONS = 300
# A step that gains less than this leaves an error of about the same size in the point.
SMALL_GAIN = 1e-10
# Past this variance, a coordinate's curvature is rounding: the minimum has run off to a limit.
FLAT = 1e7
FIRST_REACH = 2.0


@dataclass(frozen=True)
class Minimum:
    """`point` is NaN where there is none. `value` is also given where it is only approached."""

    point: Array
    value: Array


@np.errstate(all="ignore")
def minimise(function: Function, start: Array, logarithmic: Array) -> Minimum:
    """`logarithmic` marks the coordinates that are free of any unit, whose steps are limited."""
    found = Minimum(np.full_like(start, np.nan), np.full(len(start), np.inf))
    rows = np.flatnonzero(np.isfinite(start).all(axis=1))
    point, step = start[rows], np.zeros((len(rows), start.shape[1]))
    best, reach = np.full(len(rows), np.inf), np.full(len(rows), FIRST_REACH / 2)
    for _ in range(MOST_ITERATIONS):
        if not len(rows):
            break
        trial = point + step
        value, gradient, hessian = function(rows, trial)
        better = value <= best + 1e-13 * (1 + np.abs(best))
        better &= np.isfinite(value + gradient.sum(axis=1) + hessian.sum(axis=(1, 2)))
        gradient[~better], hessian[~better] = 0.0, np.eye(start.shape[1])
        newton, convex, variances = _descent(gradient, hessian)
        gain, length = -np.vecdot(gradient, newton), _longest(newton, logarithmic)
        reach = np.where(better, 2 * reach, _longest(step, logarithmic) / 4 + 1e-3).clip(max=20)
        shortened = newton * np.minimum(1, reach / length)[:, None]
        step = np.where(better[:, None], shortened, step / 4)
        point, best = np.where(better[:, None], trial, point), np.where(better, value, best)

        still = better & (gain < SMALL_GAIN * (1 + 1e-3 * np.abs(best)))
        flat = (_longest(variances, logarithmic) > FLAT) & better & (gain < 1e-6)
        settled = still & convex & ~flat & (length < 1e-4)
        found.point[rows[settled]] = (point + step)[settled]
        found.value[rows[settled | flat]] = best[settled | flat]
        stuck = np.isinf(best) | (np.abs(step) <= 1e-14 * np.abs(point)).all(axis=1)
        going = ~(settled | flat | stuck | (still & ~convex))
        if not going.all():
            rows, point, best, step, reach = (a[going] for a in (rows, point, best, step, reach))
    return found


def _longest(vectors: Array, counted: Array) -> Array:
    longest = np.zeros(len(vectors))
    for column in np.flatnonzero(counted):  # quicker than a reduction along a short axis
        np.maximum(longest, np.abs(vectors[:, column]), out=longest)
    return longest


def _descent(gradient: Array, hessian: Array) -> tuple[Array, Array, Array]:
    """Newton's step, turned downhill where the function is not convex; whether it is; variances."""
    scale = 1 / np.sqrt(np.abs(np.diagonal(hessian, axis1=1, axis2=2)) + 1e-150)
    if gradient.shape[1] == 2:  # the common case, in closed form
        (a, b), (c, d) = scale.T, (gradient * scale).T
        first, second = np.sign(hessian[:, 0, 0]), np.sign(hessian[:, 1, 1])
        r = hessian[:, 0, 1] * a * b
        convex, inflation = (first + second == 2) & (np.abs(r) < 1), 1 / (1 - r * r)
        step = np.stack([a * (r * d - c), b * (r * c - d)], axis=1) * inflation[:, None]
        variances, rest = scale * scale * inflation[:, None], ~convex
    else:
        step, variances = np.empty_like(scale), np.empty_like(scale)
        convex, rest = np.zeros(len(scale), dtype=bool), np.ones(len(scale), dtype=bool)
    if rest.any():
        s = scale[rest]
        scaled = np.nan_to_num(hessian[rest] * s[:, :, None] * s[:, None, :])
        curvatures, axes = np.linalg.eigh(scaled)
        inverse = 1 / np.maximum(np.abs(curvatures), 1e-15)
        along = np.einsum("rij,ri->rj", axes, gradient[rest] * s) * inverse
        step[rest] = -s * np.einsum("rij,rj->ri", axes, along)
        variances[rest] = s * s * np.einsum("rij,rj->ri", axes * axes, inverse)
        convex[rest] = curvatures[:, 0] > 0
    return step, convex, variances
