"""Every doubt about a question's data, and what those about certain rows do to the answer."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stress_strength.errors import InputError
from stress_strength.extras.data_files.doubts import Doubt, gravest_first
from stress_strength.extras.fit.checks.dependence import about_dependence
from stress_strength.extras.fit.checks.meaning import about_set_loads, about_signs, looks_pass_fail
from stress_strength.extras.fit.checks.wild_values import about_wild_values
from stress_strength.extras.fit.question import Question
from stress_strength.extras.fit.target import by_default_interval
from stress_strength.running.display.numbers import probability


def checked(question: Question) -> tuple[Question, tuple[str, ...]]:
    """The question with each sample's own doubts in its warnings, and all the doubts."""
    usable = {
        i: x for i, x in question.data.items() if len(x.values) and np.isfinite(x.values).all()
    }
    marked = {
        i: replace(one, warnings=(*one.warnings, *about_set_loads(one), *about_wild_values(one)))
        for i, one in usable.items()
    }
    question = question.with_sides(marked)
    doubts = [doubt for one in question.data.values() for doubt in one.warnings]
    if len(usable) == len(question.data):  # otherwise the fit is about to be refused
        doubts += about_signs(question)
        if not any(map(looks_pass_fail, usable.values())):
            doubts += about_dependence(question)
    return question, gravest_first(doubts)


def with_effects(question: Question, doubts: Sequence[str], rng: np.random.Generator) -> list[str]:
    """A doubt about certain rows gains the answer without them."""
    return [
        Doubt.of(doubt + _without_its_rows(question, doubt, rng), doubt.effect, doubt.rows)
        if isinstance(doubt, Doubt) and doubt.rows
        else doubt
        for doubt in doubts
    ]


def _without_its_rows(question: Question, doubt: Doubt, rng: np.random.Generator) -> str:
    having = {place: one for place, one in question.data.items() if doubt in one.warnings}
    if any(one.design for one in having.values()):  # each value there has a place to fill
        return ""
    fewer = question.with_sides({place: one.without(doubt.rows) for place, one in having.items()})
    try:
        models = fewer.model, question.model
    except InputError:
        return ""
    without, within = (one.probability(one.fits, failure=True).item() for one in models)
    if not np.isfinite(without):
        return ""
    effects = [
        f"the failure probability is {probability(without, 3)}, not {probability(within, 3)}"
    ]
    if question.target and (target := by_default_interval(fewer, rng)):
        effects = [
            *effects * (not question.sought),
            f"the {target.limit[0]} is about {target.limit[1]:.4g}",
        ]
    return f" Without {'it' if len(doubt.rows) == 1 else 'them'}, {', and '.join(effects)}."
