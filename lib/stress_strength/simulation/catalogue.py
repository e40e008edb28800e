"""The estimators of R that a study can name, and where each applies."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial

import numpy as np

from stress_strength.arrays import Array
from stress_strength.errors import InputError, suggestion
from stress_strength.estimation import distance, likelihood, moments, rates, regression
from stress_strength.estimation.sample import Assumptions, Sample
from stress_strength.probability.families import Distribution
from stress_strength.probability.laws import ExtremeValue, SciPyLaw
from stress_strength.probability.systems import SOutOfK
from stress_strength.simulation.draw import Analysis, Draw
from stress_strength.simulation.scenario import Scenario

Need = tuple[str, Callable[[Scenario], bool]]


def _each(text: str, test: Callable[[Assumptions], bool]) -> Need:
    return text, lambda scenario: all(test(one.assumptions) for one in scenario.populations)


def _has_rate(told: Assumptions) -> bool:
    return isinstance(told.family.law, ExtremeValue) and told.spread is not None


def _has_moments(told: Assumptions) -> bool:
    law = told.family.law
    infinite_mean = law == ExtremeValue(-1) and (told.spread or 0) >= 1
    unsolvable = told.family.logarithmic and told.location is not None
    return not (isinstance(law, SciPyLaw) or infinite_mean or unsolvable)


PLAIN: Need = (
    "complete samples with no common_shape",
    lambda s: not s.common_shape and not any(one.censoring for one in s.populations),
)
RATE = _each("a Weibull or inverse Weibull family of known shape", _has_rate)
SCALE = _each(
    "a positive family of known shape",
    lambda told: told.family.logarithmic and told.spread is not None,
)
GUESS = _each("a guess at each scale", lambda told: told.guess is not None)
MOMENTS = _each("a built-in family with a finite mean and an unknown scale", _has_moments)
ONE_PAIR: Need = (
    "one component and one stress with the same family and shape",
    lambda s: (
        isinstance(s.system, SOutOfK)
        and s.system.k == len(s.stresses) == 1
        and len({(d.family.law, d.spread) for d in s.distributions}) == 1
    ),
)


@dataclass(frozen=True)
class Estimator:
    """An estimator of R: by default, `fit` is applied to each sample and the fits are plugged in.

    `fit` takes a `Sample` and returns members of its family, one for each replication.
    """

    name: str
    fit: Callable[[Sample], Distribution] | None
    description: str = "your own estimator"
    _: KW_ONLY
    smallest_sample: int = 1
    needs: tuple[Need, ...] = (PLAIN,)
    direct: Callable[[Draw], Array] | None = None  # for what is not one fit for each sample

    def __call__(self, draw: Draw) -> Array:
        if lacking := self.obstacle(draw.scenario):
            raise InputError(f"{self.name} needs {lacking}, which {draw.scenario.name!r} lacks")
        if self.direct:
            return self.direct(draw)
        assert self.fit
        return draw.plug_in(self.fit)

    def obstacle(self, scenario: Scenario) -> str | None:
        """What the estimator needs that the scenario lacks, if anything."""
        return next((text for text, met in self.needs if not met(scenario)), None)

    @property
    def needs_guess(self) -> bool:
        return GUESS in self.needs

    def fewest_values(self, told: Assumptions) -> int:
        return max(self.smallest_sample, told.unknowns)


def _likelihood(draw: Draw) -> Array:
    if draw.scenario.common_shape:
        return draw.reliability(likelihood.common_shape_likelihood(draw.samples))
    return draw.plug_in(likelihood.maximum_likelihood)


def _ridge(draw: Draw) -> Array:
    penalty = np.exp(-draw.sizes[0] / draw.sizes[1])
    return draw.plug_in(partial(regression.plot_ridge, penalty=penalty))


def _by_shape(
    known: Callable[[Sample], Distribution], unknown: Callable[[Sample], Distribution], one: Sample
) -> Distribution:
    return known(one) if _has_rate(one.assumptions) else unknown(one)


_of_rate = partial(Estimator, needs=(PLAIN, RATE))
_shrinkage = partial(Estimator, needs=(PLAIN, RATE, GUESS), smallest_sample=2)

DISTINCT = (
    Estimator("ML", None, "maximum likelihood", needs=(), direct=_likelihood),
    Estimator("MO", moments.moments, "moments", needs=(PLAIN, MOMENTS)),
    Estimator("MPS", distance.maximum_spacing, "maximum product of spacings"),
    Estimator("CvM", distance.cramer_von_mises, "least Cramér-von Mises distance"),
    Estimator("AD", distance.anderson_darling, "least Anderson-Darling distance"),
    Estimator("PE", regression.plot_mean_ranks, "probability-plot regression, mean ranks"),
    Estimator("plot_LS", regression.plot_median_ranks, "probability-plot regression, median ranks"),
    Estimator("plot_WLS", regression.plot_weighted, "plot_LS with weights 1 / Var F(X(i))"),
    Estimator("RLS", regression.plot_relative, "plot_LS on relative residuals"),
    Estimator("RRM", None, "plot_LS with the ridge penalty exp(-n / m)", direct=_ridge),
    _of_rate("hazard_LS", regression.hazard_through_origin, "-ln(1 - p) on x^shape, no intercept"),
    _of_rate("hazard_WLS", regression.hazard_weighted, "hazard_LS with weights 1 / Var F(X(i))"),
    _of_rate(
        "Rg", regression.hazard_with_intercept, "hazard_LS with an intercept", smallest_sample=2
    ),
    Estimator("Pr", regression.quantile_regression, "x on its quantiles", needs=(PLAIN, SCALE)),
    _of_rate("UB", rates.unbiased_rate, "unbiased rates, plugged in", smallest_sample=2),
    _shrinkage("CSh", rates.constant_shrinkage, "shrinkage with weight 0.2 on the data"),
    _shrinkage("Sh", rates.sine_shrinkage, "shrinkage with weight sin(n) / n on the data"),
    _shrinkage("MTSh", rates.thompson_shrinkage, "Thompson's weight times 0.01", smallest_sample=3),
    Estimator(
        "UMVUE",
        None,
        "the minimum-variance unbiased estimator of R",
        smallest_sample=2,
        needs=(PLAIN, RATE, ONE_PAIR),
        direct=lambda draw: rates.umvue(*draw.samples),
    ),
)
# The papers give these two names to different regressions, according to what is known.
PAPERS_NAMES = (
    Estimator(
        "LS",
        partial(_by_shape, regression.hazard_through_origin, regression.plot_median_ranks),
        "hazard_LS for a known (inverse) Weibull shape, otherwise plot_LS",
    ),
    Estimator(
        "WLS",
        partial(_by_shape, regression.hazard_weighted, regression.plot_weighted),
        "hazard_WLS for a known (inverse) Weibull shape, otherwise plot_WLS",
    ),
)
ESTIMATORS = {estimator.name: estimator for estimator in DISTINCT + PAPERS_NAMES}


def named(name: str) -> Estimator:
    if name not in ESTIMATORS:
        raise InputError(f"unknown estimator {name!r}; {suggestion(name, ESTIMATORS)}")
    return ESTIMATORS[name]


def analysis(estimators: Sequence[str | Estimator]) -> Analysis:
    """An analysis for `simulate` that runs each of these estimators wherever it applies."""
    chosen = [named(one) if isinstance(one, str) else one for one in estimators]
    if len({one.name for one in chosen}) < len(chosen):
        raise InputError("estimators must have different names")
    return partial(_analyse, chosen)


def _analyse(chosen: Sequence[Estimator], draw: Draw) -> Mapping[str, Array]:
    estimates = {one.name: one(draw) for one in chosen if not one.obstacle(draw.scenario)}
    if not estimates:
        raise InputError(f"no estimator applies to the scenario {draw.scenario.name!r}")
    return estimates
