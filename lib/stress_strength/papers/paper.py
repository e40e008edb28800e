"""The steps that every paper's notebook takes, from its scenarios to its verdict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from stress_strength import sections
from stress_strength.arrays import Array
from stress_strength.display import advice, comparison
from stress_strength.display.comparison import READINGS
from stress_strength.display.diagrams import system_diagram
from stress_strength.display.tables import write_csv
from stress_strength.display.text import say
from stress_strength.experiment import Experiment
from stress_strength.papers import agreement, claims
from stress_strength.papers.layout import simulation_tables
from stress_strength.papers.publication import KEY, Publication
from stress_strength.papers.readings import Departure, Readings, Switched
from stress_strength.papers.replication import Replication, Revision
from stress_strength.parameters.schema import validate
from stress_strength.simulation.catalogue import named
from stress_strength.simulation.draw import Draw
from stress_strength.simulation.results import Results
from stress_strength.simulation.scenario import Scenario

# From a paper's labels to the names of our estimators, or to functions that estimate R.
Methods = Mapping[str, str | Callable[[Draw], Array]]
UNEXPLAINED = "No cause found. At this tolerance, chance alone rarely does it."


def _resolved(methods: Methods) -> dict[str, Callable[[Draw], Array]]:
    return {label: named(one) if isinstance(one, str) else one for label, one in methods.items()}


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
        readings = Readings(_resolved(corrected), _resolved(added or {}), as_run, departures)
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
        sections.report_failures(self, self.results)
        return self.results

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
        """The simulation's tables in the paper's layout; `describe` words a scenario's caption."""
        for i, (number, table) in enumerate(simulation_tables(self.replication, reading)):
            shown = [one for one in self.scenarios if one.name in set(table.scenario)]
            caption = " ".join(dict.fromkeys(map(describe, shown)))
            table = table.drop(columns="scenario") if len(shown) == 1 else table
            self.numbered_table(
                number, reading, table, caption, folded=i > 0 or reading == "as_run"
            )

    def performance(self, drawn: Sequence[str] | None = None) -> None:
        """MSE against size, and efficiency against the Cramér-Rao bound."""
        sections.report_performance(self, self.results, self.methods, drawn or self.methods)

    def compare(self, likely_cause: Callable[[Any], str | None] = lambda cell: None) -> None:
        """Printed against regenerated; `likely_cause(cell)` explains a cell that differs as run."""
        cells, compared = self.replication.cells, self.replication.compared
        if len(compared):
            say(agreement.RULE)
            rows = [{"reading": READINGS[key], **self.replication.counts(key)} for key in READINGS]
            self.table("agreement", pd.DataFrame(rows), "Printed simulation cells, by verdict.")
            scatter = comparison.printed_against_regenerated(compared)
            self.figure("printed_against_regenerated", scatter, "Each printed cell against ours.")
            caption = "Standardised differences. Crosses differ; grey cells are uninformative."
            self.figure("differences", comparison.difference_map(compared), caption)
        else:
            say("The paper printed no simulation for these settings, so there is none to compare.")
        truths = cells[(cells.measure == "reliability") & (cells.printed != "")]
        if len(truths):
            columns = ["table", "scenario", "reading", "printed", "value", "verdict"]
            caption = "The printed true reliabilities, to within half a unit of the last digit."
            self.table("reliabilities", truths[columns], caption, folded=True)
        differing = cells[(cells.reading == "as_run") & (cells.verdict == "differs")]
        if len(differing):
            table = differing[[*KEY, "printed", "value"]].assign(value_mcse=differing.mcse)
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
        self.table("evidence", table, "Printed cells, as the departures are switched on in turn.")
        without, complete = table["differ with all but this"].dropna(), table.differs.iloc[-1]
        say(
            f"With every departure on, the cells that differ number {complete}. Leaving out any "
            f"one makes that {without.min()} or more: {(without > complete).sum()} of the "
            f"{len(without)} departures are needed."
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
        method, reason = advice.recommendation(self.results, among or self.methods)
        standings = advice.standings(self.results, self.methods)
        record, settings = self.publication.record, self.settings
        self.conclude(
            settings.question,
            agreement.in_words(counts),
            *findings,
            claims.in_words(self.claims),
            f"Use {method}. {reason}",
            standings,
            title=title,
            question=settings.question,
            citation=record.citation,
            doi=record.doi,
            agreement=counts,
            expected={"agrees": settings.expect_agreeing, "differs": settings.expect_differing},
            claims=[asdict(claim) for claim in self.claims],
            notes=[finding for finding in findings if finding],
            standings=standings,
            recommendation={"method": method, "reason": reason},
        )
