"""A study's estimators and intervals, applied to measurements."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from stress_strength.core.estimation.data_unit import as_assumed
from stress_strength.core.families.base import Family
from stress_strength.core.names import fold
from stress_strength.core.simulation.catalogue import ESTIMATORS
from stress_strength.core.simulation.draw import Draw
from stress_strength.core.simulation.estimator import Estimator
from stress_strength.core.simulation.population import Population
from stress_strength.core.simulation.scenario import Scenario
from stress_strength.core.simulation.users_methods import Interval
from stress_strength.errors import InputError
from stress_strength.extras.fit.interval_cautions import about_the_level
from stress_strength.extras.intervals import coverage, resampling
from stress_strength.extras.intervals.choice import is_pass_fail
from stress_strength.extras.intervals.limits import BAYESIAN, Intervals, choose
from stress_strength.extras.intervals.model import Model, units_in
from stress_strength.extras.methods.listed import (
    ListedInterval,
    entries_of,
    listed_estimator,
    listed_interval,
    require_new,
)
from stress_strength.extras.study.estimators import every_estimator

NAME = "these data"
MOST_UNITS = 10**6


class OtherMethods:
    """The fitted model stands in for a scenario, and the measurements for one replication of it."""

    def __init__(self, intervals: Intervals, families: Mapping[str, Family], seed: int) -> None:
        self.main, self.families, self.seed = intervals, families, seed
        self.warnings: list[str] = []
        self.used_prior = False

    @cached_property
    def draw(self) -> Draw:
        if is_pass_fail(self.main.model):
            raise InputError("a pass-fail test has only ML, and the likelihood interval")
        return _as_a_draw(self.main.model, self.seed)

    def estimates(self, entries: Any) -> dict[str, float]:
        found: dict[str, float] = {}
        for entry in entries_of(entries, "estimators"):
            try:
                if fold(entry) == "all":
                    listed = [
                        e for e in every_estimator([self.draw.scenario]) if not self._lacks(e)
                    ]
                    listed = [one for one in listed if one.name not in found]
                else:
                    listed = [listed_estimator(entry, {}, self.families).estimator]
                for one in listed:
                    require_new(one.name, [*found])
                    found[one.name] = self._estimate(one)
            except ValueError as error:
                raise InputError(f"estimators: {error}") from None
        return self._answered(found)

    def _lacks(self, estimator: Estimator) -> str | None:
        if estimator is ESTIMATORS["ML"]:
            return None
        for one in self.draw.samples:
            if one.assumptions.free and one.failures.min() < estimator.smallest_sample:
                return f"{estimator.smallest_sample} values in each sample"
        return estimator.obstacle(self.draw.scenario)

    @np.errstate(all="ignore")
    def _estimate(self, estimator: Estimator) -> float:
        if lacking := self._lacks(estimator):
            raise InputError(f"{estimator.name} needs {lacking}")
        self.used_prior |= estimator.uses_prior
        if estimator is ESTIMATORS["ML"]:
            return self.main.model.probability(self.main.model.fits, failure=False).item()
        return np.asarray(estimator(self.draw)).item()

    def intervals(self, entries: Any) -> dict[str, tuple[float, float]]:
        found: dict[str, Any] = {}
        for entry in entries_of(entries, "intervals"):
            try:
                listed = listed_interval(entry, {}, self.families)
                require_new(listed.name, [*found])
                found[listed.name] = (*self._limits(listed)[:2, 0].tolist(),)
            except ValueError as error:
                raise InputError(f"intervals: {str(error).removeprefix('interval: ')}") from None
        return self._answered(found)

    def _limits(self, listed: ListedInterval) -> Any:
        intervals, model = self.main, self.main.model
        self.used_prior |= isinstance(listed.method, Interval) or listed.method in BAYESIAN
        if isinstance(listed.method, Interval):
            if lacking := coverage.obstacle(listed, self.draw.scenario):
                raise InputError(f"{listed.name} needs {lacking}")
            return coverage.users_limits(
                listed.method, self.draw.once(listed.priors), intervals.level
            )
        if listed.priors.entries:
            samples = self.draw.once(listed.priors).samples
            model = Model(samples, model.strengths, model.system, model.shared)
            intervals = Intervals(model, intervals.level, 0, self.draw.spare_stream())
        method = choose(model, listed.method, intervals.level, self.main.resampled.count)
        if method not in BAYESIAN:
            self.warnings += about_the_level(model, method)
        return special.expit(intervals.limits(method))

    def _answered(self, found: dict[str, Any]) -> dict[str, Any]:
        """One method's failure should not cost the others' answers."""
        failed = [name for name, value in found.items() if np.isnan(value).any()]
        self.warnings += [
            f"{name} gives no answer for these data, so it is left out." for name in failed
        ]
        return {name: value for name, value in found.items() if name not in failed}


def _as_a_draw(model: Model, seed: int) -> Draw:
    samples, populations = [], []
    for sample, fit in zip(model.given, model.fits, strict=True):
        assumed, censoring = sample.assumptions, 0.0
        if assumed.free and not sample.design:
            if (units := units_in(sample)) > MOST_UNITS:
                raise InputError(f"they take at most {MOST_UNITS:,} units in a sample")
            sample, censoring = resampling.unit_by_unit(sample), 1 - sample.failures.item() / units
        values = as_assumed(fit, assumed).take(0).values
        if not (member := assumed.family.member([*map(float, values)])).valid:
            raise InputError(
                "a parameter cannot be written in this unit; use one nearer the values"
            )
        keys: Any = {"censoring": censoring, "sampling": sample.design, "prior": assumed.prior}
        populations.append(Population(member, known=assumed.known, **keys))
        samples.append(sample)
    split = model.strengths
    scenario = Scenario(
        NAME, strength=populations[:split], stress=populations[split:],
        system=model.system, shared=model.shared,
    )  # fmt: skip
    sizes = (_least(samples[:split]), _least(samples[split:]))
    return Draw(scenario, sizes, seed, 0, 1, is_measured=True).holding(samples)


def _least(samples: Sequence[Any]) -> int:
    return max(1, min(one.size or one.n for one in samples))
