"""The largest factor on the stress at which the lower bound on R still meets a target."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

import numpy as np
from scipy import optimize, special

from stress_strength.core.names import SIDES
from stress_strength.errors import InputError
from stress_strength.extras.data_files.doubts import Effect, effect_of
from stress_strength.extras.fit.answer import Target
from stress_strength.extras.fit.interval_cautions import falls_short
from stress_strength.extras.fit.question import Question
from stress_strength.extras.intervals.choice import METHODS, has_free_edge
from stress_strength.extras.intervals.limits import Intervals, choose
from stress_strength.extras.intervals.model import Model

# The search spans factors from exp(-FARTHEST) to exp(FARTHEST).
FARTHEST = 200.0
# A bound from weak data may never reach the target, and grows costlier the farther it is followed.
MOST_STEPS = 24
BASIS = {(0.9, 0.95): "B", (0.99, 0.95): "A"}
RIVALS_RESAMPLES = 1999


def target_of(
    question: Question, met: bool, factor: float | None, doubts: Iterable[str] = ()
) -> Target:
    """The factor in the user's terms. With `doubts` on what the rows are, it is no basis value."""
    stress, strength = question.fixed("stress"), question.fixed("strength")
    allowable = None if None in (stress, factor) else stress * factor  # type: ignore[operator]
    required = None if None in (strength, factor) else strength / factor  # type: ignore[operator]
    reliability = float(question.target or 0)
    basis = BASIS.get((reliability, question.level))
    is_plain = allowable is not None and question.data and str(question.system) == "one component"
    if not is_plain or {*map(effect_of, doubts)} & {Effect.MEANING, Effect.DEPENDENCE}:
        basis = None
    return Target(reliability, met, factor, allowable, True, required, basis, question.sought)


def judged(question: Question, intervals: Intervals, method: str, doubts: Iterable[str]) -> Target:
    model, goal = intervals.model, float(question.target or 0)
    if question.sought:  # it stands where the bound meets the target
        return target_of(question, True, 1.0, doubts)
    holds = not falls_short(model, method)
    # At a free end, a bound that falls short could allow more than the weakest specimen bore.
    usable = holds or not has_free_edge(model)
    factor = largest_stress_factor(model, goal, intervals, method) if usable else None
    met = holds and bool(special.expit(intervals.limits(method)[2, 0]) >= goal)
    found = target_of(question, met, factor, doubts)
    return found if holds else replace(found, bound_holds=False, basis=None)


def by_default_interval(question: Question, rng: np.random.Generator) -> Target | None:
    """For a rival family, or for fewer rows; None if no bound that holds is quick to find."""
    model = question.model
    resamples = max(RIVALS_RESAMPLES, round(20 / (1 - question.level)))
    try:
        method = choose(model, "auto", question.level, resamples)
    except InputError:
        return None
    # Between two random sides, each step of a likelihood search takes an integral, and can crawl.
    is_integrated = all(question.fixed(role) is None for role in SIDES)
    if falls_short(model, method) or (is_integrated and method not in ("exact", "pivotal")):
        return None
    intervals = Intervals(model, question.level, resamples, rng)
    factor = largest_stress_factor(model, float(question.target or 0), intervals, method)
    return None if factor is None else target_of(question, factor >= 1, factor)


def with_sought_value(
    question: Question, intervals: Intervals | None, method: str, doubts: Iterable[str]
) -> Question:
    """With the side that is sought at the value which just meets the target."""
    model = question.model
    if intervals and falls_short(model, method):
        raise InputError(
            f"target: here the lower bound of the {METHODS[method]} interval is known to hold less "
            "often than it says, so no value can rest on it; choose another interval"
        )
    factor = largest_stress_factor(model, float(question.target or 0), intervals, method)
    found = target_of(question, True, factor)
    value = found.allowable_stress if question.sought == "stress" else found.required_strength
    if value is None:
        why = [f" {doubt}" for doubt in doubts if effect_of(doubt) == Effect.MEANING]
        raise InputError(
            f"target: no positive {question.sought} puts the lower bound at {question.target}."
            + ("".join(why) or " More values, or a family of positive values, may give one.")
        )
    return question.at(value)


def largest_stress_factor(
    model: Model, target: float, intervals: Intervals | None, method: str
) -> float | None:
    """None if no positive factor meets the target, or if every large one does.

    Without `intervals` nothing is estimated, and R itself must meet it.
    """
    goal = float(special.logit(target))

    def estimate(log_factor: float) -> float:
        return model.stressed(math.exp(log_factor)).log_odds(model.fits).item() - goal

    # The bound is costly, and may not exist where R rounds to 0 or 1, so the estimate leads to it.
    start = _crossing(estimate, 0.0, 1.0, 1e-9 if intervals else 1e-13)
    if start is None or intervals is None:
        return None if start is None else math.exp(start)

    def bound(log_factor: float) -> float:
        return intervals.bound(method, math.exp(log_factor)).item() - goal

    slope = (estimate(start - 1e-6) - estimate(start + 1e-6)) / 2e-6
    found = _crossing(bound, start, 1 / max(slope, 1.0), 1e-4 if method == "profile" else 1e-9)
    return None if found is None else math.exp(found)


def _crossing(
    function: Callable[[float], float], start: float, step: float, precision: float = 1e-9
) -> float | None:
    """Where a falling function passes zero."""
    function = cache(function)
    rising, tolerance = function(start) >= 0, precision * step
    for _ in range(MOST_STEPS):
        if abs(start) >= FARTHEST or step <= tolerance or math.isnan(function(start)):
            break
        end = start + (step if rising else -step)
        if math.isnan(function(end)):
            step /= 8
        elif (function(end) >= 0) != rising:
            return optimize.brentq(function, *sorted([start, end]), xtol=tolerance)
        else:
            is_flat = function(end) == function(start)
            start, step = end, min((32 if is_flat else 2) * step, 2 * FARTHEST)
    return None
