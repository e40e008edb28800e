"""The steps that every paper's notebook takes, from its scenarios to its verdict."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from stress_strength.arrays import Array
from stress_strength.display import comparison, performance
from stress_strength.display.comparison import MEASURES, READINGS
from stress_strength.display.diagrams import system_diagram
from stress_strength.display.layouts import by_method
from stress_strength.display.tables import write_csv
from stress_strength.display.text import listed, say
from stress_strength.experiment import Experiment
from stress_strength.papers import agreement, claims
from stress_strength.papers.publication import KEY, Publication
from stress_strength.papers.readings import Departure, Readings, Switched
from stress_strength.papers.replication import Replication, Revision
from stress_strength.parameters.schema import validate
from stress_strength.simulation.draw import Draw
from stress_strength.simulation.results import SETTING, Results
from stress_strength.simulation.scenario import Scenario

Methods = Mapping[str, Callable[[Draw], Array]]
UNEXPLAINED = "No cause found. At this tolerance, chance alone rarely does it."


class Paper(Experiment):
    """An experiment that is compared with `published.csv`, for the settings in `published.json`."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.publication = Publication.read(self.run.folder_with("published.csv", name))
        self.claims: list[claims.Claim] = []

    def define(self, scenarios_of: Callable[[Any], Sequence[Scenario]]) -> Sequence[Scenario]:
        """Build the scenarios, and those that the paper printed results for; draw the system."""
        values = self.settings.model_dump() | self.publication.record.settings
        self.printed_settings = validate(type(self.settings), values, "published.json")
        self.printed_scenarios = scenarios_of(self.printed_settings)
        self.scenarios = scenarios_of(self.settings)
        first = self.scenarios[0]
        self.figure("system", system_diagram(first), f"The system: {first.system}.")
        return self.scenarios

    def replicate(
        self,
        corrected: Methods,
        *,
        added: Methods | None = None,
        as_run: Callable[[Draw, str, Switched], Array] | None = None,
        departures: Sequence[Departure] = (),
        measures: Sequence[str] = ("mean", "mse"),
        tuned_by: Mapping[str, Sequence[str]] | None = None,
        revise: Revision | None = None,
    ) -> Results:
        """Simulate both readings. `tuned_by` names the methods that depend on each parameter."""
        readings = Readings(corrected, added or {}, as_run, departures)
        self.methods = [*readings.corrected, *readings.added]
        self.results = self.simulate(self.scenarios, readings)
        retuned = {
            method
            for key, methods in (tuned_by or {}).items()
            if getattr(self.settings, key) != getattr(self.printed_settings, key)
            for method in methods
        }
        self.replication = Replication(
            self.publication, self.printed_scenarios, retuned, self.scenarios,
            readings, self.results, measures, revise,
        )  # fmt: skip
        self.save_cells(self.replication.cells)
        self._report_failures()
        return self.results

    def _report_failures(self) -> None:
        failed = self.results.measure("failed")
        failed = failed[failed.value > 0]
        totals = failed.groupby("method", sort=False).value.sum()
        run = f"{len(self.results.settings)} settings, {self.results.replications:,} replications each"
        if not len(totals):
            say(f"We ran {run}. Every replication gave every estimate.")
            return
        counted = listed(f"{count:,.0f} for {method}" for method, count in totals.items())
        say(
            f"We ran {run}. Some gave no estimate, and are left out of that method's measures: {counted}."
        )
        self.table(
            "failures", by_method(failed, SETTING), "Replications with no estimate.", folded=True
        )

    def numbered_table(
        self,
        number: object,
        reading: str,
        frame: pd.DataFrame,
        caption: str,
        *,
        folded: bool = True,
    ) -> None:
        caption = f"Table {number}, {READINGS[reading].lower()}. {caption}"
        self.table(f"table_{number}_{reading}", frame, caption, folded=folded)

    def tables(self, reading: str, describe: Callable[[Scenario], str]) -> None:
        """The simulation's tables in the paper's layout, with the best of its own estimators."""
        cells, order = self.replication.cells, list(self.replication.measures)
        cells = cells[(cells.reading == reading) & cells.measure.isin(order)]
        readings = self.replication.readings
        on = readings.everything if reading == "as_run" else frozenset()
        methods = {readings.label(method, on): method for method in readings.corrected}
        best = pd.concat(
            self.results.best(list(methods), loss).assign(measure=loss)
            for loss in order
            if loss != "mean"
        )
        best["best"] = [" = ".join(methods[label] for label in labels) for labels in best.best]
        for i, (number, own) in enumerate(cells.groupby("table", sort=False)):
            rows = (
                own[SETTING].drop_duplicates().merge(pd.DataFrame({"measure": order}), how="cross")
            )
            table = by_method(rows.merge(own), [*SETTING, "measure"])
            # Revised cells are not the tallied ones, so the paired comparison says nothing of them.
            if set(own.measure) != {"mean"} and not (on and self.replication.revise):
                table = table.merge(best, how="left").fillna({"best": ""})
            table["measure"] = table.measure.map(MEASURES)
            shown = [one for one in self.scenarios if one.name in set(own.scenario)]
            caption = " ".join(dict.fromkeys(map(describe, shown)))
            if len(shown) == 1:
                table = table.drop(columns="scenario")
            self.numbered_table(number, reading, table, caption, folded=i > 0)

    def performance(self, drawn: Sequence[str] | None = None) -> None:
        """MSE against size, and efficiency against the Cramér-Rao bound."""
        drawn, results = drawn or self.methods, self.results
        caption = "MSE against sample size in the corrected study, with 95% error bars."
        self.figure("mse", performance.mse_against_size(results, drawn), caption)
        caption = "Every setting at once. Higher is better; only a biased estimator can pass 1."
        self.figure("nested_loop", performance.nested_loop(results, drawn), caption)
        efficiency = results.measure("efficiency", self.methods)
        table = by_method(efficiency, SETTING)
        bounds = [one.scenario.cramer_rao_bound(one.sizes) for one in results.settings]
        table.insert(len(SETTING), "bound", bounds)
        caption = "Efficiency: the Cramér-Rao bound for R over each estimator's MSE."
        self.table("efficiency", table, caption, folded=True)
        spans = efficiency[efficiency.method.isin(drawn)].groupby("method", sort=False).value
        ranges = (f"{name} {_digits(own.min())} to {_digits(own.max())}" for name, own in spans)
        say(f"Over all settings, the efficiencies run: {'; '.join(ranges)}.")

    def compare(self, likely_cause: Callable[[Any], str | None] = lambda cell: None) -> None:
        """Printed against regenerated; `likely_cause(cell)` explains a cell that differs as run."""
        cells, compared = self.replication.cells, self.replication.compared
        if not len(compared):
            say("The paper printed no simulation for these settings, so there is none to compare.")
        else:
            say(agreement.RULE)
            rows = [
                {"reading": name, **self.replication.counts(key)} for key, name in READINGS.items()
            ]
            self.table("agreement", pd.DataFrame(rows), "Printed simulation cells, by verdict.")
            caption = "Each printed cell against ours, under both readings."
            self.figure(
                "printed_against_regenerated",
                comparison.printed_against_regenerated(compared),
                caption,
            )
            caption = "Standardised differences. Crosses differ; grey cells are uninformative."
            self.figure("differences", comparison.difference_map(compared), caption)
        truths = cells[(cells.measure == "reliability") & (cells.printed != "")]
        if len(truths):
            columns = ["table", "scenario", "reading", "printed", "value", "verdict"]
            caption = "The printed true reliabilities, to within half a unit of the last digit."
            self.table("reliabilities", truths[columns], caption, folded=True)
        differing = cells[(cells.reading == "as_run") & (cells.verdict == "differs")]
        if len(differing):
            table = differing[[*KEY, "printed", "value", "mcse"]].rename(
                columns={"mcse": "value_mcse"}
            )
            table["likely cause"] = [
                likely_cause(cell) or UNEXPLAINED for cell in differing.itertuples()
            ]
            self.table("differing", table, "Every printed number that still differs as run.")
        elif len(compared):
            say("No printed number differs as run.")

    def evidence(self) -> None:
        """Show that each departure is needed."""
        if not len(self.replication.compared):
            say("With no printed cell to compare, these settings give no evidence on the recipe.")
            return
        table = self.replication.evidence()
        self.table(
            "evidence",
            table,
            "Printed cells by verdict, as the departures are switched on in turn.",
        )
        without, complete = table["differ with all but this"].dropna(), table.differs.iloc[-1]
        say(
            f"With every departure on, {complete} cells differ. Leaving out any one makes that "
            f"{without.min()} or more: {(without > complete).sum()} of the {len(without)} are needed."
        )

    def judge(self, *judged: claims.Claim | None) -> None:
        """Record the verdicts on the paper's conclusions."""
        self.claims = [claim for claim in judged if claim]
        table = pd.DataFrame(map(asdict, self.claims), columns=["claim", "verdict", "evidence"])
        write_csv(table, self.path("claims.csv"))
        say(claims.RULE)
        self.table("claims", table, "The paper's conclusions, judged on the corrected study.")
        if untested := len(judged) - len(self.claims):
            say(f"These settings cannot test {untested} more of its conclusions.")

    def finish(self, title: str, *findings: str, among: Sequence[str] | None = None) -> None:
        """Head the notebook with the verdict, recommending one of the methods `among`."""
        counts = {reading: self.replication.counts(reading) for reading in READINGS}
        verdicts = [claim.verdict for claim in self.claims]
        method, reason = claims.recommendation(self.results, among or self.methods)
        agreed, _, differing = counts["as_run"].values()
        printed = sum(counts["as_run"].values())
        tally = listed(_numbered(verdicts))
        opening = (
            f"Of {printed} printed cells, the corrected study regenerates "
            f"{counts['corrected']['agrees']}. As run, {agreed} agree, {differing} differ and "
            f"{printed - agreed - differing} are uninformative."
        )
        record, settings = self.publication.record, self.settings
        self.conclude(
            *filter(None, [settings.question, printed and opening]),
            *findings,
            f"Of the paper's {len(verdicts)} conclusions, {tally}.",
            f"Use {method}. {reason}",
            title=title,
            question=settings.question,
            citation=record.citation,
            doi=record.doi,
            agreement=counts,
            expected={"agrees": settings.expect_agreeing, "differs": settings.expect_differing},
            claims=[asdict(claim) for claim in self.claims],
            notes=findings,
            recommendation={"method": method, "reason": reason},
        )


def _digits(value: float) -> str:
    return f"{value:.2f}" if value < 10 else f"{value:,.0f}"


def _numbered(verdicts: list[str]) -> Iterable[str]:
    wordings = {"holds": "hold{}", "partly": "hold{} in part", "fails": "fail{}"}
    for verdict, wording in wordings.items():
        if count := verdicts.count(verdict):
            yield f"{count} {wording.format('s' * (count == 1))}"
