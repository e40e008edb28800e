"""Answers for which nothing is fitted: two known sides, and a proof test."""

from collections.abc import Sequence

import numpy as np

from stress_strength.core.families.base import Fixed
from stress_strength.errors import InputError
from stress_strength.extras.data_files.doubts import gravest_first
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.data_files.obstacles import to_an_estimate
from stress_strength.extras.fit.answer import Answer, SampleFit
from stress_strength.extras.fit.binomial import against_a_value, lower_limit, survivors_needed
from stress_strength.extras.fit.question import Question
from stress_strength.extras.fit.target import largest_stress_factor, target_of, with_sought_value


def of_known_sides(question: Question, doubts: Sequence[str]) -> Answer:
    if question.target and all(isinstance(one, Fixed) for one in question.sides):
        raise InputError(
            "target: with fixed values alone R is 0 or 1; give one side a distribution"
        )
    if question.sought:
        question = with_sought_value(question, None, "known", doubts)
    model, target = question.model, None
    holds, fails = (model.probability(model.fits, failure=f).item() for f in (False, True))
    if goal := question.target:
        factor = 1.0 if question.sought else largest_stress_factor(model, goal, None, "known")
        target = target_of(question, bool(question.sought) or holds >= goal, factor)
    return Answer(
        *(holds, (holds, holds), holds, fails, (fails, fails), fails),
        **question.as_stated(),
        method="known", family="none", shape="known", strengths=(), stresses=(), families=(),
        distribution_free=None, warnings=tuple(map(str, doubts)), target=target,
    )  # fmt: skip


def is_proof_test(question: Question) -> bool:
    """Whether strengths that give no fit can still be counted against a fixed stress."""
    if not question.is_one_pair or question.fixed("stress") is None or 0 not in question.data:
        return False
    sample = question.data[0]
    if not len(sample.values) or not np.isfinite(sample.values).all():
        return False
    at_one_load = sample.censored.any() and not np.ptp(sample.values)
    is_counted = sample.pass_fail or sample.censored.all() or at_one_load
    return bool(is_counted and to_an_estimate(sample, question.assumptions[0]))


def of_a_proof_test(question: Question, doubts: Sequence[str]) -> Answer:
    sample, level = question.data[0], question.level
    allowable = _highest_proven(sample, question.target, level) if question.target else None
    if question.sought and question.target:
        if allowable is None:
            raise sample.error(
                f"these results fit no family, and prove the target {question.target} at no load; "
                f"that takes {survivors_needed(question.target, level):,} survivors with no failure"
            )
        question = question.at(allowable)
    stress = question.fixed("stress") or 0.0
    if (found := against_a_value(sample, "strength", stress, level)) is None or found.undecided:
        if sample.censored.all():
            raise sample.error(
                f"no unit failed, and none was tried at {stress:g} or more, so the test says "
                "nothing of that stress"
            )
        raise sample.obstacle(question.assumptions[0]) or InputError()
    (low, high), bound, target = found.interval, found.lower_bound or 0.0, None
    if question.target:
        factor = allowable / stress if allowable and allowable * stress > 0 else None
        target = target_of(question, bound >= question.target, factor, doubts)
    return Answer(
        *(found.reliability, (low, high), bound),
        *(1 - found.reliability, (1 - high, 1 - low), 1 - bound),
        **question.as_stated(),
        method="binomial", family="none", shape="separate", families=(),
        strengths=(SampleFit(sample, None, None, None),), stresses=(), distribution_free=found,
        warnings=tuple(map(str, gravest_first(doubts))), target=target,
    )  # fmt: skip


def _highest_proven(sample: Measurements, target: float, level: float) -> float | None:
    """The loads are judged from the lowest up, until one misses: that keeps the level."""
    loads, *counts = sample.by_load()
    tried, failed = (np.cumsum(one[::-1])[::-1] for one in counts)
    proven = None
    for load, units, lost in zip(loads.tolist(), tried, failed, strict=True):
        if lower_limit(units - lost, units, 1 - level) < target:
            break
        proven = load
    return proven
