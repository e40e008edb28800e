"""What a notebook needs besides the statistics: parameters, tables, figures and verdicts.

docs/notebooks.md describes each name. They load on first use, so that checking a parameter
file does not wait for Matplotlib.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    # Parameters
    "machinery.parameters.schema": ["KeyProblem", "NamedSection", "Section", "means"],
    "machinery.parameters.fields": [
        *("Count", "Distinct", "Exponent", "NonNegative", "Pair"),
        *("Positive", "Rate", "Several", "Share"),
    ],
    "machinery.parameters.paper": ["PaperParameters"],
    "machinery.parameters.study": ["StudyParameters"],
    "machinery.parameters.own_data": ["OwnDataParameters"],
    # A run
    "arrays": ["Array"],
    "statistics.families.location_scale": ["Distribution"],
    "machinery.experiment": ["Experiment"],
    "statistics.simulation.results": ["SETTING", "TIE", "Results"],
    "statistics.inference.coverage": ["Coverage"],
    "machinery.sections": ["report_failures", "report_performance"],
    # A paper
    "machinery.papers.rerun": ["Paper"],
    "machinery.papers.readings": ["Departure"],
    "machinery.papers.plain": ["cached", "on_arrays"],
    "machinery.papers.agreement": ["half_unit", "limits"],
    "machinery.papers.tables": ["Tables"],
    "machinery.papers.verdicts": ["Claim", "Finding", "each", "falls_with_size", "lowest", "weigh"],
    # Words, tables and figures
    "machinery.display.text": ["as_label", "as_text", "listed", "say"],
    "machinery.display.numbers": ["probability", "ratio", "size_label", "span"],
    "machinery.display.features": ["about_estimators", "about_scenarios"],
    "statistics.bayes.estimators": ["given_as_medians"],
    "machinery.display.advice": ["recommendation"],
    "machinery.display.answer_tables": ["answer_table"],
    "machinery.display.answer_text": ["about_target", "sentences"],
    "machinery.display.layouts": ["by_method"],
    "machinery.display.style": ["legend", "log_ticks", "panels", "series"],
    "machinery.display.diagrams": ["system_diagram"],
    "machinery.display.performance": ["efficiency_ranking", "lollipops"],
    "machinery.display.zip_plot": ["zip_plot"],
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"stress_strength.{_HOME_OF[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
