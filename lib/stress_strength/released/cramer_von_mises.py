"""The steps by which version 1 reaches the Cramér-von Mises fit of a location-scale family.

About one sample of 10 in 4,000 has two minima that different searches choose between. These steps
choose as version 1 did, so that a released parameter file keeps its numbers.
"""

from typing import Any

import numpy as np

from stress_strength.arrays import Array


@np.errstate(all="ignore")
def as_released(sample: Any) -> Any:
    """Damped Newton steps in u = slope * z - offset; NaN where a row does not converge."""
    told, law, z = sample.assumptions, sample.family.law, sample.ordered
    free = np.array([told.spread is None, told.location is None])
    low, middle, high = law.ppf(np.array([0.16, 0.5, 0.84]))
    mean = z.mean(axis=1)
    width = np.sqrt(((z - free[1] * mean[:, None]) ** 2).mean(axis=1))
    slope = (high - low) / 2 / width if free[0] else np.ones(sample.rows)
    point = np.stack([slope, free[1] * (slope * mean - middle)], axis=1)
    solution, rows = np.full_like(point, np.nan), np.flatnonzero(np.isfinite(point).all(axis=1))
    point, best, step = point[rows], np.full(len(rows), np.inf), np.zeros((len(rows), 2))
    for _ in range(100):
        if not len(rows):
            break
        trial = point + step
        value, gradient, hessian = _distance(law, z[rows], trial)
        better = (value <= best * (1 + 1e-12)) & (trial[:, 0] > 0)
        better &= np.isfinite(value + hessian.sum(axis=(1, 2)))
        point[better], best[better] = trial[better], value[better]
        step[~better] /= 4
        moving = np.ix_(better, free)
        step[moving] = _descent(gradient[moving], hessian[np.ix_(better, free, free)])
        point[np.isinf(best)] *= np.where(free, 0.5, 1.0)
        done = better & (np.abs(step) < 1e-7 * (np.abs(point) + point[:, :1])).all(axis=1)
        solution[rows[done]] = (point + step)[done]
        rows, point, best, step = rows[~done], point[~done], best[~done], step[~done]
    slope, offset = solution.T
    return sample.fitted(offset / slope, 1 / slope if free[0] else 1.0)


def _distance(law: Any, z: Array, point: Array) -> tuple[Array, Array, Array]:
    u, n = point[:, :1] * z - point[:, 1:], z.shape[1]
    gap, density, ones = law.cdf(u) - (np.arange(n) + 0.5) / n, law.pdf(u), np.ones(n)
    first, second = gap * density, density * (density + gap * law.score(u)[0])
    mixed = -np.vecdot(second, z)
    hessian = np.stack([np.vecdot(second * z, z), mixed, mixed, second @ ones], axis=1)
    gradient = np.stack([np.vecdot(first, z), -(first @ ones)], axis=1)
    return np.vecdot(gap, gap) / 2, gradient, hessian.reshape(-1, 2, 2)


def _descent(gradient: Array, hessian: Array) -> Array:
    curvatures, axes = np.linalg.eigh(hessian)
    along = np.einsum("rij,ri->rj", axes, gradient) / (np.abs(curvatures) + 1e-300)
    step = -np.einsum("rij,rj->ri", axes, along)
    return step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True, initial=0) / 20)
