"""Confidence limits for R, as log odds so that a tiny failure probability keeps its digits."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.errors import InputError
from stress_strength.estimation import information
from stress_strength.estimation.assumptions import Assumptions
from stress_strength.inference import resampling
from stress_strength.inference.model import Model
from stress_strength.probability.families import Distribution
from stress_strength.probability.laws import ExtremeValue, SciPyLaw
from stress_strength.probability.systems import Cascade, System

METHODS = {
    "exact": "exact",
    "pivotal": "generalized pivotal",
    "delta": "logit delta-method",
    "bootstrap": "parametric bootstrap",
}
RESAMPLED = ("pivotal", "bootstrap")
FEWEST_IN_A_TAIL = 5
EXACT_NEEDS = (
    "one complete strength sample and one complete stress sample, of one built-in family with a "
    "known common shape and unknown scales (and, in a cascade, a positive family)"
)


def has_exact(told: Sequence[Assumptions], system: System, censored: bool) -> bool:
    """Whether R depends on one difference of locations, whose estimate has a known law."""
    first = told[0]
    return (
        len(told) == 2
        and not censored
        and not isinstance(first.family.law, SciPyLaw)
        and (first.family.logarithmic or not isinstance(system, Cascade))
        and all(one.location is None and one.spread is not None for one in told)
        and len({(one.family.law, one.family.logarithmic, one.spread) for one in told}) == 1
    )


def check_resamples(resamples: int, level: float) -> None:
    fewest = round(2 * FEWEST_IN_A_TAIL / (1 - level)) - 1
    if resamples < fewest:
        raise InputError(f"resamples: {resamples} is too few for level {level}; give {fewest}")


@dataclass(frozen=True)
class Intervals:
    """Each method's limits for one model. The two that resample share their draws."""

    model: Model
    level: float
    resamples: int
    rng: np.random.Generator

    def limits(self, method: str) -> Array:
        """Shape (3, rows): the two-sided interval's ends, then the one-sided lower bound."""
        with np.errstate(all="ignore"):
            return getattr(self, f"_{method}")()

    @property
    def tails(self) -> Array:
        return np.array([(1 - self.level) / 2, (1 + self.level) / 2, 1 - self.level])

    def _exact(self) -> Array:
        (strength, stress), (n, m) = self.model.fits, (one.n for one in self.model.samples)
        law = strength.family.law
        if isinstance(law, ExtremeValue):
            # A ratio of means of exponential variables follows the F distribution.
            sizes = (2 * m, 2 * n)[:: law.sign]
            shifts = np.log(special.fdtri(*sizes, self.tails))
        else:
            shifts = special.ndtri(self.tails) * np.sqrt(1 / n + 1 / m)
        return np.array([self.model.log_odds([strength.moved(by), stress]) for by in shifts])

    def _delta(self) -> Array:
        model = self.model

        def observed(group: list[int]) -> Array:
            samples, fits = [model.samples[i] for i in group], [model.fits[i] for i in group]
            return information.observed(samples, model.shared, fits)

        slopes = information.gradient(model.log_odds, model.unknowns, model.fits)
        variance = information.delta_variance(slopes, model.unknowns, observed)
        return model.log_odds(model.fits) + special.ndtri(self.tails)[:, None] * np.sqrt(variance)

    def _pivotal(self) -> Array:
        """Solve for the true parameters, as if each pivot were the error of our own fit."""
        return self._percentiles(
            [(-location / spread, 1 / spread) for location, spread in self._pivots]
        )

    def _bootstrap(self) -> Array:
        return self._percentiles(self._pivots)

    @cached_property
    def _pivots(self) -> list[tuple[Array, Array]]:
        fits, found = iter(self.model.fits), []
        for group in self.model.groups:
            found += resampling.pivots(group, [next(fits) for _ in group], self.rng, self.resamples)
        return found

    @property
    def failed_resamples(self) -> Array:
        """For each row, the resamples that had no estimate, as when all values were censored."""
        return (~np.isfinite(np.sum(self._pivots, axis=(0, 1)))).sum(axis=0)

    def _percentiles(self, changes: list[tuple[Array, Array]]) -> Array:
        moved = (fit.moved(*change) for fit, change in zip(self.model.fits, changes, strict=True))
        changed = [Distribution(d.family, np.ravel(d.location), np.ravel(d.spread)) for d in moved]
        odds = self.model.log_odds(changed, self.model.accuracy).reshape(self.resamples, -1)
        odds.sort(axis=0)  # those with no estimate come last
        count = np.isfinite(odds).sum(axis=0)
        # The order statistic p (B + 1) keeps the level of an exact pivot exact.
        place = np.clip(self.tails[:, None] * (count + 1) - 1, 0, np.maximum(count - 1, 0))
        below, above = (
            np.take_along_axis(odds, f(place).astype(int), 0) for f in (np.floor, np.ceil)
        )
        return below + (above - below) * (place % 1)
