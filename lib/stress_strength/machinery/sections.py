"""The parts of a notebook that report on any simulation, a paper's or a study's."""

import math
from collections.abc import Sequence

from stress_strength.machinery.display import performance
from stress_strength.machinery.display.layouts import by_method
from stress_strength.machinery.display.numbers import ratio, span
from stress_strength.machinery.display.text import as_text, listed, say
from stress_strength.machinery.experiment import Experiment
from stress_strength.statistics.simulation.results import SETTING, Results

# More series than this cannot be told apart in one panel.
MOST_DRAWN = 7


def report_failures(experiment: Experiment, results: Results) -> str:
    """Say how many replications gave no estimate, and return that sentence if any did."""
    failed = results.measure("failed")
    failed = failed[failed.value > 0]
    settings = len(results.settings)
    ran = (
        f"We ran {settings} setting{'s' * (settings > 1)} of {results.replications:,} replications."
    )
    if not len(failed):
        say(f"{ran} Every replication gave every estimate.")
        return ""
    totals = failed.groupby("method", sort=False).value.sum()
    counted = listed(f"{count:,.0f} for {method}" for method, count in totals.items())
    sentence = (
        f"Replications that gave no estimate are left out of that method's measures: {counted}."
    )
    say(f"{ran} {as_text(sentence)}")
    experiment.table(
        "failures", by_method(failed, SETTING), "Replications with no estimate.", folded=True
    )
    return sentence


def report_performance(
    experiment: Experiment, results: Results, methods: Sequence[str], drawn: Sequence[str]
) -> None:
    """Figures of MSE and efficiency for the methods `drawn`, and a table of efficiency for all."""
    drawn = drawn[:MOST_DRAWN]
    caption = "MSE against sample size, with 95% error bars."
    experiment.figure("mse", performance.mse_against_size(results, drawn), caption)
    unbounded = [name for (name, *_), bound in results.bounds.items() if math.isnan(bound)]
    if unbounded:
        names = listed(f"“{name}”" for name in dict.fromkeys(unbounded))
        say(f"The Cramér-Rao bound does not apply to {as_text(names)}, so no efficiency is given.")
        results = results.within({name for name, *_ in results.bounds} - set(unbounded))
    if results.settings and len(results.measure("mse", drawn)):
        _report_efficiency(experiment, results, methods, drawn)


def _report_efficiency(
    experiment: Experiment, results: Results, methods: Sequence[str], drawn: Sequence[str]
) -> None:
    caption = (
        "Efficiency in every setting, above a strip that gives the setting's sample sizes. "
        "Higher is better; only a biased estimator can pass 1."
    )
    experiment.figure("nested_loop", performance.nested_loop(results, drawn), caption)
    efficiency = results.measure("efficiency", methods)
    table = by_method(efficiency, SETTING)
    table.insert(
        len(SETTING),
        "bound",
        [results.bounds[key] for key in map(tuple, table[SETTING].to_numpy())],
    )
    caption = "Efficiency: the Cramér-Rao bound for R over each estimator's MSE."
    experiment.table("efficiency", table, caption, folded=True)
    spans = efficiency[efficiency.method.isin(drawn)].groupby("method", sort=False).value
    ranges = (f"{as_text(name)} {span(own, ratio)}" for name, own in spans)
    say(f"Over all settings, the efficiencies are: {'; '.join(ranges)}.")
