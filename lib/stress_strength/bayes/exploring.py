"""Where a density peaks, and whether its tails can be integrated, from its values alone."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from stress_strength.arrays import Array

# (some rows, points of shape (count, rows, points)) -> logarithms of shape (rows, points).
LogDensity = Callable[[Array, Array], Array]

STENCIL = 0.1
STRIDES = np.array([1 / 32, 1 / 4, 1 / 2, 1, 2])
# How far a tail is followed: along a logarithm, and in standard deviations along anything else.
FARTHEST_LOG, FARTHEST_PLAIN = 20.0, 2000.0


class Peak(NamedTuple):
    """`point` is (count, rows). The columns of a `frame` are a standard deviation long."""

    point: Array
    frame: Array
    height: Array


def climb(density: LogDensity, rows: Array, point: Array, frame: Array, steps: int = 40) -> Peak:
    """Newton's ascent within the span of each row's frame, of shape (rows, count, directions).

    Differences are taken at the density's own width, so kinks and rounding do not mislead them.
    """
    point, frame, size = point.copy(), frame.copy(), frame.shape[2]
    height = density(rows, point[..., None])[:, 0]
    first, second = np.array([*itertools.combinations(range(size), 2)], dtype=int).reshape(-1, 2).T
    unit = np.eye(size)
    offsets = STENCIL * np.hstack([unit, unit[:, first] + unit[:, second]])
    offsets, going = np.hstack([offsets, -offsets]), np.flatnonzero(np.isfinite(height))
    for _ in range(steps if size else 0):
        if not len(going):
            break
        own, here, top = frame[going], point[:, going, None], height[going, None]
        around = density(rows[going], here + (own @ offsets).swapaxes(0, 1)) - top
        clear = np.isfinite(around).all(axis=1)
        up, down = np.split(np.where(clear[:, None], around, 0.0), 2, axis=1)
        bend = -(up + down) / STENCIL**2
        hessian = bend[:, :size, None] * unit
        cross = (bend[:, size:] - bend[:, first] - bend[:, second]) / 2
        hessian[:, first, second] = hessian[:, second, first] = cross
        curvatures, axes = np.linalg.eigh(hessian)
        # Next to a cliff the frame shrinks, and on a plateau it grows only so fast.
        widths = np.where(clear[:, None], np.abs(curvatures).clip(1 / 9, 1e4) ** -0.5, 0.3)
        slope = ((up - down)[:, None, :size] @ axes)[:, 0] * widths / (2 * STENCIL)
        frame[going] = own = own @ (axes * widths[:, None])
        stride = slope / np.maximum(np.linalg.norm(slope, axis=1, keepdims=True) / 30, 1)
        trials = here + (own @ stride[..., None]).swapaxes(0, 1) * STRIDES
        heights = density(rows[going], trials)
        best, gain = heights.argmax(axis=1), heights.max(axis=1) - top[:, 0]
        (better,) = (gain > 0).nonzero()
        point[:, going[better]] = trials[:, better, best[better]]
        height[going[better]] = heights[better, best[better]]
        going = going[(gain > 0.02) | (np.abs(np.log(widths)).max(axis=1) > 0.4)]
    return Peak(point, frame, height)


def endless(
    density: LogDensity,
    rows: Array,
    peak: Peak,
    logarithmic: Array,
    along: Sequence[int],
    depth: float,
) -> Array:
    """Whether each coordinate's lower and upper tail has infinite mass: (along, 2, rows).

    We follow the crest outwards in doubling steps. A tail that falls by `depth` has ended. One
    that is still not falling faster than 1 / distance at the end of the walk is endless.
    """
    found = np.zeros((len(along), 2, len(rows)), dtype=bool)
    sides, twice = np.repeat([-1.0, 1.0], len(rows)), np.tile(np.arange(len(rows)), 2)
    for own, k in zip(found, along, strict=True):
        # Turn the frame so that only its first column moves this coordinate.
        turn = np.linalg.qr(np.nan_to_num(peak.frame[:, k, :, None]), mode="complete").Q
        turned = (peak.frame @ turn)[twice]
        sd, frame = np.abs(turned[:, k, 0]), turned[:, :, 1:].copy()
        frame[:, k] = 0.0
        if logarithmic[k]:  # on a plateau the frame says nothing of where to step
            frame /= np.abs(frame[:, logarithmic]).max(axis=1, keepdims=True).clip(min=1)
        distance = 3 * (np.minimum(sd, 0.5) if logarithmic[k] else sd)
        far = np.full(len(sd), FARTHEST_LOG) if logarithmic[k] else FARTHEST_PLAIN * sd
        point, step = peak.point[:, twice], turned[:, :, 0].T / turned[:, k, 0] * sides * distance
        last = peak.height[twice] + _log_volume(frame)
        floor, verdict = last - depth, own.reshape(-1)
        going, growth = np.flatnonzero(np.isfinite(last + distance)), 1
        while len(going):
            crest = climb(density, rows[twice[going]], (point + step)[:, going], frame[going], 12)
            mass = crest.height + _log_volume(crest.frame)
            level = mass > last[going] - 1.2 * np.log(2)
            # Where the formula gives out, the verdict of the step before stands.
            judged = np.isfinite(mass) & (distance[going] > far[going] / 3)
            verdict[going[judged]] = (level & (mass > floor[going]))[judged]
            step[:, going] = growth * (crest.point - point[:, going])
            point[:, going], frame[going], last[going] = crest.point, crest.frame, mass
            going = going[(mass > floor[going]) & (distance[going] < far[going])]
            distance, growth = 2 * distance, 2
    return found


def _log_volume(frame: Array) -> Array:
    return np.linalg.slogdet(frame.mT @ frame).logabsdet / 2
