"""The answer by maximum likelihood: R, its limits, the target, and the checks on the families."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import expit

from stress_strength.core.estimation.assumptions import Assumptions
from stress_strength.core.families.base import Family
from stress_strength.core.names import SIDES
from stress_strength.errors import InputError
from stress_strength.extras.data_files.doubts import Doubt, Effect, gravest_first
from stress_strength.extras.fit import cautions, goodness
from stress_strength.extras.fit.answer import Answer, SampleFit, Target
from stress_strength.extras.fit.binomial import against_a_value
from stress_strength.extras.fit.candidates import Ranking
from stress_strength.extras.fit.checks.dependence import rows_that_hold
from stress_strength.extras.fit.checks.findings import with_effects
from stress_strength.extras.fit.distribution_free import DistributionFree, distribution_free
from stress_strength.extras.fit.estimable import check_estimable
from stress_strength.extras.fit.interval_cautions import about_the_interval
from stress_strength.extras.fit.other_methods import OtherMethods
from stress_strength.extras.fit.parameter_errors import fitted_parameters
from stress_strength.extras.fit.progress import Progress
from stress_strength.extras.fit.question import Question
from stress_strength.extras.fit.target import by_default_interval, judged, with_sought_value
from stress_strength.extras.intervals.choice import has_free_edge
from stress_strength.extras.intervals.limits import BAYESIAN, Intervals, choose
from stress_strength.extras.intervals.model import LARGEST_LOG_ODDS


@dataclass(frozen=True)
class Methods:
    """The arguments of `fit` that say how to answer. `families` are the user's own."""

    interval: str
    resamples: int
    rng: int | np.random.Generator | None
    estimators: Sequence[Any]
    intervals: Sequence[Any]
    families: Mapping[str, Family]
    test_rivals: bool


def by_maximum_likelihood(
    question: Question, methods: Methods, doubts: Sequence[str], work: Progress
) -> Answer:
    work.step(10)
    check_estimable(question.model, question.samples, question.data, question.roles)
    level, resamples = question.level, methods.resamples
    asked = choose(question.model, methods.interval, level, resamples)

    work.step(50)
    streams = np.random.default_rng(methods.rng).spawn(5)
    for_interval, for_tests, for_rivals, for_others, for_targets = streams
    if question.sought:  # from the same draws, so that the bound there is the target
        search = Intervals(question.model, level, resamples, copy.deepcopy(for_interval))
        question = with_sought_value(question, search, asked, doubts)
    model = question.model
    main = Intervals(model, level, resamples, for_interval, work.within_step)
    holds, fails = (model.probability(model.fits, failure=f).item() for f in (False, True))
    method, (low, high, bound) = _limits(main, asked, holds)

    work.step(60)
    target = None if question.target is None else judged(question, main, method, doubts)
    others = OtherMethods(main, methods.families, int(for_others.integers(2**63)))
    estimates, further = others.estimates(methods.estimators), others.intervals(methods.intervals)
    if any(question.priors.values()) and not (others.used_prior or method in BAYESIAN):
        others.warnings.append("The prior went unused: no Bayesian method was asked for.")

    work.step(90)
    ranking = Ranking(model, question.samples, question.data, methods.families.values())
    fits = _tested(question, ranking, for_tests, for_rivals if methods.test_rivals else None, work)

    def target_under(assumed: Mapping[int, Assumptions] | None) -> Target | None:
        if assumed is None or target is None:
            return target
        rival = replace(question, assumptions=assumed, priors={}, shared=())
        return by_default_interval(rival, for_targets)

    work.step(100)
    ranked = ranking.together(target_under)
    chosen = next(one for one in ranked if one.chosen)
    of_families = [
        *cautions.about_the_fit(list(fits.values()), ranked, model.shared),
        *cautions.about_the_search(model, fits),
        *cautions.about_the_tails(model, min(holds, fails), target, ranked),
    ]
    of_intervals = [*about_the_interval(main, asked, min(holds, fails)), *others.warnings]
    warnings = [
        *with_effects(question, doubts, for_targets),
        *(Doubt.of(text, Effect.FAMILY) for text in of_families),
        *(Doubt.of(text, Effect.INTERVAL) for text in of_intervals),
    ]
    return Answer(
        reliability=holds,
        interval=(float(expit(low)), float(expit(high))),
        lower_bound=float(expit(bound)),
        failure_probability=fails,
        failure_interval=(float(expit(-high)), float(expit(-low))),
        failure_upper_bound=float(expit(-bound)),
        method=method,
        family=chosen.family,
        shape=chosen.shape,
        strengths=tuple(fit for place, fit in fits.items() if place < question.strengths),
        stresses=tuple(fit for place, fit in fits.items() if place >= question.strengths),
        families=ranked,
        distribution_free=_with_no_family(question),
        warnings=tuple(map(str, gravest_first(warnings))),
        shared=model.shared,
        target=target,
        estimates=estimates,
        intervals=further,
        parameters=tuple(fitted_parameters(model, level)),
        paired=rows_that_hold(question),
        **question.as_stated(),
    )


def _limits(intervals: Intervals, asked: str, holds: float) -> tuple[str, Any]:
    """The method that served, and the log odds of the two ends and of the bound."""
    limits = intervals.limits(asked)[:, 0]
    method = "profile" if intervals.profiled else asked
    if not np.isfinite(limits.sum() + holds):
        why = ", probably because the posterior is not proper" * (method in BAYESIAN)
        if holds in (0, 1):
            why = ", because the two sides lie too far apart for the family"
        raise InputError(
            f"these data give R = {holds:.6g}, but no {method} interval{why}; "
            "try another interval or family"
        )
    if has_free_edge(intervals.model):  # supports may be apart, and R then exactly 0 or 1
        limits = np.where(np.abs(limits) >= LARGEST_LOG_ODDS, np.copysign(np.inf, limits), limits)
    return method, limits


def _tested(
    question: Question,
    ranking: Ranking,
    rng: np.random.Generator,
    for_rivals: np.random.Generator | None,
    work: Progress,
) -> dict[int, SampleFit]:
    fits: dict[int, SampleFit] = {}
    for place, sample in question.samples.items():
        measured, fitted = question.data[place], ranking.fits[place]
        alone = None if question.shared else fitted
        tests = goodness.tests_of_fit(measured, sample.assumptions, rng, alone)
        rivals = ranking.alone(place, tests, for_rivals)
        fits[place] = SampleFit(
            measured, fitted.take(0), families=rivals, held=(*sample.known,), **tests._asdict()
        )
        work.within_step(len(fits) / len(question.samples))
    return fits


def _with_no_family(question: Question) -> DistributionFree | None:
    if not question.is_one_pair:
        return None
    (place, first), *second = question.data.items()
    if second:
        is_exact = not (first.pass_fail or second[0][1].pass_fail)
        return distribution_free(first, second[0][1], question.level) if is_exact else None
    if (value := question.fixed(SIDES[1 - place])) is None or question.sought:
        return None
    return against_a_value(first, SIDES[place], value, question.level)
