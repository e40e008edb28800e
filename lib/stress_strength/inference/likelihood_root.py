"""The modified likelihood root r* = r + ln(q / r) / r, which is very nearly standard normal.

r is the signed root of twice the log likelihood ratio. q is that of Fraser, Reid and Wu: it
needs the slope of ln L as each value follows its own quantile, so it serves every design.
"""

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.estimation.likelihood import negative_log_likelihood
from stress_strength.estimation.search import as_columns
from stress_strength.inference.constrained import (
    FARTHEST,
    Local,
    Surface,
    across,
    constrained_fit,
    log_odds_of,
    probit,
)
from stress_strength.inference.model import Model
from stress_strength.inference.tangents import tangents

# Within this many standard errors of the estimate, ln(q / r) / r is rounding over rounding.
NEAREST = 0.03
MOST_ITERATIONS = 40
LIMIT_TOLERANCE = 1e-3


class LikelihoodRoot:
    def __init__(self, model: Model) -> None:
        self.model, self.surface = model, Surface(model)
        rows, self._start = np.arange(model.rows), np.zeros((model.rows, self.surface.count))
        self._estimate = self.surface.reliability(rows, self._start, rows < 0)
        self._error = np.linalg.norm(self._estimate.slopes, axis=1)
        self._tangents = [*map(tangents, model.samples, model.fits)]
        self._canonical_at_fit = self._canonical(rows, self._start)

    def at(self, log_odds: float) -> Array:
        """r* for one value of R. It is positive where the data speak for a higher one."""
        rows, goal = np.arange(self.model.rows), np.full(self.model.rows, probit(log_odds))
        return self._solved(rows, goal, self._start, self._estimate, tolerance=0.05)[0]

    def limits(self, tails: Array) -> Array:
        """The log odds at which r* has these upper tails: shape (tails, rows).

        A limit that the likelihood does not reach is infinite.
        """
        rows = np.tile(np.arange(self.model.rows), len(tails))
        wanted = -np.repeat(special.ndtri(tails), self.model.rows)
        steps, local = self._start[rows], self._estimate[rows]
        goal = local.value - wanted * np.minimum(self._error[rows], 2 + np.abs(local.value) / 2)
        low, high = np.full(len(rows), -FARTHEST), np.full(len(rows), FARTHEST)
        last, last_gap = local.value.copy(), np.full(len(rows), np.nan)
        found = np.where(self._error[rows] > 0, -np.sign(wanted) * np.inf, np.nan)
        going = np.flatnonzero(self._error[rows] > 0)
        for _ in range(MOST_ITERATIONS):
            if not len(going):
                break
            x = goal[going] = np.clip(goal[going], -FARTHEST, FARTHEST)
            root, slope, moved, near = self._solved(rows[going], x, steps[going], local[going])
            gap, solved = root - wanted[going], np.isfinite(root)
            low[going], high[going] = (
                np.where(gap > 0, x, low[going]),
                np.where(gap < 0, x, high[going]),
            )
            secant = (gap - last_gap[going]) / (last[going] - x)
            ahead = x + gap / np.where(secant > 0, secant.clip(slope / 4, 4 * slope), slope)
            ahead = np.clip(ahead, x - 2 - np.abs(x), x + 2 + np.abs(x))
            closed = np.maximum(-low[going], high[going]) < FARTHEST
            inside = ~closed | (low[going] < ahead) & (ahead < high[going])
            ahead = np.where(inside, ahead, (low[going] + high[going]) / 2)
            goal[going] = np.where(solved, ahead, (x + last[going]) / 2)

            own = going[solved]
            steps[own], local[own], last[own] = moved[solved], near[solved], x[solved]
            last_gap[own] = gap[solved]
            # Where the best fit leaps from one peak to another, r* may leap past its goal.
            narrow = (high[going] - low[going]) * slope < LIMIT_TOLERANCE
            done = (np.abs(gap) < LIMIT_TOLERANCE) | narrow
            found[going[closed | done]] = goal[going[closed | done]]
            stuck = ~solved & (np.abs(x - last[going]) < 1e-3 * self._error[rows[going]])
            going = going[~(done | stuck) & (low[going] < FARTHEST) & (high[going] > -FARTHEST)]
        limits = log_odds_of(found).reshape(len(tails), -1)
        # With a failure or two, r* need not fall steadily, and limits could come out of order.
        return np.sort(limits, axis=0)[np.argsort(np.argsort(tails))]

    def _solved(
        self, rows: Array, goal: Array, start: Array, at_start: Local, tolerance: float = 0.003
    ) -> tuple[Array, Array, Array, Local]:
        """r*, how fast r falls with the probit of R, and the constrained fit."""
        surface, error = self.surface, self._error[rows]
        distance = (self._estimate.value[rows] - goal) / error
        apart = np.copysign(np.maximum(np.abs(distance), NEAREST), distance)
        goal = goal + (distance - apart) * error
        steps, local = constrained_fit(surface, rows, goal, start, at_start, tolerance)

        loss = surface.loss(rows, steps)
        r = np.copysign(np.sqrt(2 * loss.value), distance)
        normal, flat, hessian = across(loss, local)
        (value, slopes), (top, top_slopes) = self._canonical(rows, steps), self._canonical_at_fit
        departure = slopes @ flat + (top[rows] - value)[:, :, None] * normal[:, None]
        nuisance = flat @ hessian @ flat + np.eye(surface.count) - flat
        (sign, size), (top_sign, top_size) = map(np.linalg.slogdet, (departure, top_slopes[rows]))
        q = sign * top_sign * np.exp(size - top_size) / np.sqrt(np.linalg.det(nuisance))
        correction = np.log(q / r) / r
        slope = np.linalg.norm(loss.slopes, axis=1) / np.linalg.norm(local.slopes, axis=1)
        root = r + distance - apart + np.where(np.isfinite(correction), correction, 0.0)
        return root, slope / np.abs(r), steps, local

    def _canonical(self, rows: Array, steps: Array) -> tuple[Array, Array]:
        """The parameter of the exponential family that touches the model, and its slopes."""
        unknowns, point = self.model.unknowns, self.surface.point(rows, steps)
        value, slopes = np.zeros(point.shape), np.zeros((*point.shape, point.shape[1]))
        for i, (own, places) in enumerate(zip(self._tangents, unknowns.places, strict=True)):
            values, free = as_columns(unknowns.values(i, point)), unknowns.told[i].free
            for place, tangent in zip(places, own, strict=True):
                jet = negative_log_likelihood(tangent.take(rows), values, free)
                value[:, place] += jet.value
                for other, first in zip(places, jet.first, strict=True):
                    slopes[:, place, other] += first
        return value, slopes @ self.surface.axes[rows]
