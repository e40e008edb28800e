"""Intervals measured by simulation: how often they cover the true R, and how wide they are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from stress_strength.arrays import Array
from stress_strength.estimation.sample import Sample
from stress_strength.inference import choice
from stress_strength.inference.intervals import METHODS, Intervals
from stress_strength.inference.model import Model
from stress_strength.probability.vectorised import Accuracy
from stress_strength.simulation.draw import Draw, Setting
from stress_strength.simulation.results import SETTING, Results
from stress_strength.simulation.scenario import Scenario

MEASURES = ("coverage", "width", "lower_bound_coverage")
RESAMPLES_PER_BLOCK = 25_000
# Far below the error of a percentile of the resamples.
TOLERANCE = 1e-5


def obstacle(method: str, scenario: Scenario) -> str | None:
    """What the method needs and the scenario lacks, or None if it applies."""
    samples = [Sample(one.assumptions, np.empty((1, 0))) for one in scenario.populations]
    for sample, population in zip(samples, scenario.populations, strict=True):
        sample.design = population.design
    model = Model(samples, len(scenario.strengths), scenario.system, scenario.shared)
    return choice.obstacle(method, model)


def applies(method: str, scenario: Scenario) -> bool:
    return obstacle(method, scenario) is None


@dataclass(frozen=True)
class Coverage:
    """An analysis for `simulate`, whose means are the coverages and widths."""

    methods: Sequence[str]
    level: float
    resamples: int

    @property
    def block_rows(self) -> int:
        return max(1, RESAMPLES_PER_BLOCK // self.resamples)

    @property
    def band(self) -> tuple[float, float]:
        """The coverage that we accept: from 93.5% to 97.5% at the 95% level."""
        return round(1 - 1.3 * (1 - self.level), 12), round((1 + self.level) / 2, 12)

    def _limits(self, draw: Draw) -> dict[str, Array]:
        scenario = draw.scenario
        floor = min(scenario.reliability, scenario.failure_probability)
        model = Model(
            draw.samples, len(scenario.strengths), scenario.system, scenario.shared,
            Accuracy(TOLERANCE, floor, power=3),
        )  # fmt: skip
        intervals = Intervals(model, self.level, self.resamples, draw.spare_stream())
        usable = [method for method in self.methods if applies(method, scenario)]
        return {method: special.expit(intervals.limits(method)) for method in usable}

    def __call__(self, draw: Draw) -> dict[str, Array]:
        truth, outcomes = draw.scenario.reliability, {}
        for method, (low, high, bound) in self._limits(draw).items():
            found = ((low <= truth) & (truth <= high), high - low, bound <= truth)
            for measure, values in zip(MEASURES, found, strict=True):
                outcomes[f"{method} {measure}"] = np.where(np.isnan(low + high), np.nan, values)
        return outcomes

    def table(self, results: Results) -> pd.DataFrame:
        """Rows like those of `Results.table`, with an interval as the method."""
        table = results.table
        method, kind = (table.method.str.split().str[part] for part in (0, 1))
        means, failures = table.measure == "mean", (table.measure == "failed") & (kind == "width")
        table = table.assign(method=method, measure=kind.where(means, "failed"))
        # A share is a fraction: its last bits must not decide how it rounds, or a side of the band.
        table["value"] = table.value.where(kind == "width", table.value.round(12))
        return table[means | failures].reset_index(drop=True)

    def summary(self, results: Results) -> pd.DataFrame:
        """Each method over its settings: its extremes of coverage, and its mean width."""
        wide = self.table(results).pivot(
            index=["method", *SETTING], columns="measure", values="value"
        )
        by_method = wide.assign(within=wide.coverage.between(*self.band)).groupby("method")
        table = by_method.agg(
            settings=("coverage", "size"),
            within_band=("within", "sum"),
            lowest=("coverage", "min"),
            highest=("coverage", "max"),
            lowest_of_bound=("lower_bound_coverage", "min"),
            mean_width=("width", "mean"),
        )
        return table.loc[[method for method in self.methods if method in table.index]].reset_index()

    def in_words(self, results: Results) -> Iterator[str]:
        low, high = self.band
        error = np.sqrt(self.level * (1 - self.level) / results.replications)
        for row in self.summary(results).itertuples():
            yield (
                f"The {100 * self.level:g}% {METHODS[row.method]} interval covers "
                f"{row.lowest:.1%} to {row.highest:.1%} (standard error {error:.1%}), and is "
                f"within {low:.1%} to {high:.1%} in {row.within_band} of {row.settings} settings. "
                f"Its one-sided lower bound holds at least {row.lowest_of_bound:.1%} of the time."
            )
        failed = self.table(results).query("measure == 'failed'").groupby("method").value.sum()
        if failed.any():
            counted = ", ".join(
                f"{count:,.0f} for {method}" for method, count in failed[failed > 0].items()
            )
            yield f"Replications that gave no interval are left out: {counted}."

    def examples(self, setting: Setting, count: int) -> dict[str, Array]:
        """Each method's two-sided intervals, shape (2, count), in the first replications."""

        def ends(draw: Draw) -> dict[str, Array]:
            limits = self._limits(draw)
            return {f"{name} {end}": limits[name][end] for name in limits for end in (0, 1)}

        found = setting.analysed(ends, 0, count)
        usable = [method for method in self.methods if f"{method} 0" in found]
        return {method: np.array([found[f"{method} {end}"] for end in (0, 1)]) for method in usable}
