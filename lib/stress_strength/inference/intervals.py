"""Confidence limits for R, as log odds so that a tiny failure probability keeps its digits."""

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.inference.bootstrap import Resampled, standard_error
from stress_strength.inference.choice import METHODS, RESAMPLED, check_resamples, choose
from stress_strength.inference.exact import EXACT_NEEDS, exact_limits
from stress_strength.inference.model import Model

__all__ = ["EXACT_NEEDS", "METHODS", "RESAMPLED", "Intervals", "check_resamples", "choose"]


class Intervals:
    """Each method's limits for one model. Those that resample share their draws."""

    def __init__(
        self, model: Model, level: float, resamples: int, rng: np.random.Generator
    ) -> None:
        self.model, self.level, self.resampled = model, level, Resampled(model, rng, resamples)
        self.tails = np.array([(1 - level) / 2, (1 + level) / 2, 1 - level])

    def limits(self, method: str) -> Array:
        """Shape (3, rows): the two-sided interval's ends, then the one-sided lower bound."""
        return self._quantiles(method, self.model, self.tails)

    def bound(self, method: str, stress_factor: float) -> Array:
        """The one-sided lower bound, with every stress multiplied by a factor."""
        return self._quantiles(method, self.model.stressed(stress_factor), self.tails[2:])[0]

    @np.errstate(all="ignore")
    def _quantiles(self, method: str, model: Model, tails: Array) -> Array:
        if method in RESAMPLED:
            return getattr(self.resampled, method)(model, tails)
        if method == "exact":
            return exact_limits(model, tails)
        return model.log_odds(model.fits) + special.ndtri(tails)[:, None] * standard_error(model)
