"""What a notebook needs besides the statistics: parameters, tables, figures and verdicts.

docs/notebooks.md describes each name. They load on first use, so that checking a parameter
file does not wait for Matplotlib.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    # Parameters
    "parameters.schema": ["KeyProblem", "NamedSection", "Section", "means"],
    "parameters.fields": [
        *("Count", "Distinct", "Exponent", "NonNegative", "Pair"),
        *("Positive", "Rate", "Several", "Share"),
    ],
    "parameters.paper": ["PaperParameters"],
    "parameters.study": ["StudyParameters"],
    "parameters.own_data": ["OwnDataParameters"],
    # A run
    "arrays": ["Array"],
    "probability.families": ["Distribution"],
    "experiment": ["Experiment"],
    "simulation.results": ["SETTING", "TIE", "Results"],
    "inference.coverage": ["Coverage"],
    "sections": ["report_failures", "report_performance"],
    # A paper
    "papers.rerun": ["Paper"],
    "papers.readings": ["Departure"],
    "papers.plain": ["cached", "on_arrays"],
    "papers.agreement": ["half_unit", "limits"],
    "papers.tables": ["Tables"],
    "papers.verdicts": ["Claim", "Finding", "each", "falls_with_size", "lowest", "weigh"],
    # Words, tables and figures
    "display.text": ["as_label", "as_text", "listed", "say"],
    "display.numbers": ["probability", "ratio", "size_label", "span"],
    "display.features": ["about_estimators", "about_scenarios"],
    "bayes.estimators": ["given_as_medians"],
    "display.advice": ["recommendation"],
    "display.answer_tables": ["answer_table"],
    "display.answer_text": ["about_target", "sentences"],
    "display.layouts": ["by_method"],
    "display.style": ["legend", "log_ticks", "panels", "series"],
    "display.diagrams": ["system_diagram"],
    "display.performance": ["efficiency_ranking", "lollipops"],
    "display.zip_plot": ["zip_plot"],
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
