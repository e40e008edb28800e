"""Confidence limits for R, as log odds so that a tiny failure probability keeps its digits."""

from functools import partial

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.statistics.bayes.intervals import credible, hpd
from stress_strength.statistics.inference.bootstrap import Resampled, standard_error
from stress_strength.statistics.inference.choice import METHODS, RESAMPLED, check_resamples, choose
from stress_strength.statistics.inference.exact import EXACT_NEEDS, exact_limits
from stress_strength.statistics.inference.likelihood_root import LikelihoodRoot
from stress_strength.statistics.inference.model import LARGEST_LOG_ODDS, Model
from stress_strength.statistics.probability.accuracy import Accuracy

__all__ = ["EXACT_NEEDS", "METHODS", "RESAMPLED", "Intervals", "check_resamples", "choose"]

BAYESIAN = {"credible": credible, "hpd": hpd}
POSTERIOR_ACCURACY = Accuracy(tolerance=1e-4, floor=1e-30)


class Intervals:
    """Each method's limits for one model. Those that resample share their draws."""

    def __init__(
        self, model: Model, level: float, resamples: int, rng: np.random.Generator
    ) -> None:
        self.model, self.level, self.resampled = model, level, Resampled(model, rng, resamples)
        self.tails = np.array([(1 - level) / 2, (1 + level) / 2, 1 - level])
        self._limits: dict[str, Array] = {}

    def limits(self, method: str) -> Array:
        """Shape (3, rows): the two-sided interval's ends, then the one-sided lower bound."""
        if method not in self._limits:
            self._limits[method] = _finite(self._quantiles(method, self.model, self.tails))
        return self._limits[method]

    def bound(self, method: str, stress_factor: float) -> Array:
        """The one-sided lower bound, with every stress multiplied by a factor."""
        model = self.model.stressed(stress_factor)
        return _finite(self._quantiles(method, model, self.tails[2:])[-1])

    @np.errstate(all="ignore")
    def _quantiles(self, method: str, model: Model, tails: Array) -> Array:
        if method in RESAMPLED:
            return getattr(self.resampled, method)(model, tails)
        if method in BAYESIAN:
            log_odds = partial(model.log_odds, accuracy=POSTERIOR_ACCURACY)
            return BAYESIAN[method](model.samples, model.shared, log_odds, self.level)
        if method == "exact":
            return exact_limits(model, tails)
        if method == "likelihood":
            return LikelihoodRoot(model).limits(tails)
        return model.log_odds(model.fits) + special.ndtri(tails)[:, None] * standard_error(model)


def _finite(log_odds: Array) -> Array:
    return log_odds.clip(-LARGEST_LOG_ODDS, LARGEST_LOG_ODDS)
