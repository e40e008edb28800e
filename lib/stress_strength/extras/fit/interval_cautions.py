"""The warnings about an interval, in plain words."""

import itertools
from collections.abc import Iterator

from scipy import special

from stress_strength.core.estimation.edges import free_edges
from stress_strength.core.probability.accuracy import STRICT
from stress_strength.core.probability.systems import Between
from stress_strength.core.sampling.records import Records
from stress_strength.extras.intervals import choice, resampling
from stress_strength.extras.intervals.limits import BAYESIAN, Intervals
from stress_strength.extras.intervals.model import LARGEST_LOG_ODDS, Model

# The ranges over which the coverage has been measured.
MOST_RIVALS, MOST_PARAMETERS = 8, 3
# From this many failures in each sample, large-sample theory is taken on trust.
MANY_FAILURES = 50
HIGH_RELIABILITY = 0.9


def about_the_interval(
    intervals: Intervals, method: str, smaller_probability: float
) -> Iterator[str]:
    model = intervals.model
    may_be_certain = choice.has_free_edge(model) and intervals.limits(method)[0] > -LARGEST_LOG_ODDS
    if smaller_probability == 0 and choice.has_free_edge(model) and _are_apart(model):
        yield (
            "The fitted supports do not overlap, so the estimate of R is exactly 0 or 1. Their "
            "ends are uncertain: go by the interval."
        )
    elif smaller_probability < STRICT.floor:
        yield f"R is within {STRICT.floor:g} of 0 or 1, which is as close as we can compute."
    elif (abs(intervals.limits(method)) >= LARGEST_LOG_ODDS).any() and not may_be_certain:
        yield "One end of the interval is 0 or 1: no limit short of that could be found."
    if intervals.profiled:
        yield "The correction r* does not exist for this fit, so the profile interval is given."
        method = "profile"
    elif intervals.uncorrected:
        yield (
            "At a limit of the interval, the best fit lies on a ridge, where the correction r* "
            "does not exist. The plain likelihood root serves there, and is less accurate."
        )
    yield from about_the_level(model, method)
    if method not in choice.RESAMPLED:
        return
    if failed := intervals.resampled.failed(method).item():
        yield (
            f"{failed} of {intervals.resampled.count} resamples had too few failures for an "
            "estimate. The interval rests on the others."
        )
    groups = [g for g in model.measured_groups if method != "pivotal" or not g[0].family.edges]
    if any(resampling.has_few_failures(g) and not resampling.is_redrawn(g) for g in groups):
        yield "The samples are too large to redraw, yet few values failed: the interval is rough."


def about_the_level(model: Model, method: str) -> Iterator[str]:
    """Where simulation has shown that the coverage is not the stated one, or has not looked."""
    small = _are_few(model, MANY_FAILURES)
    if method in BAYESIAN:
        prior = "a prior that is flat in the logarithm of each positive parameter"
        if any(one.assumptions.prior for one in model.given):
            prior = "the stated prior"
        yield (
            f"This is a credible interval under {prior}. Its level is a posterior probability, "
            "and not a coverage."
        )
    elif method == "bootstrap" and choice.has_free_edge(model):
        yield (
            "An end of a support is estimated, where the theory behind the interval fails. "
            "Its lower bound often fails to hold; the default interval allows for such an end."
        )
    elif method == "wald":
        yield (
            "The Wald interval is symmetric about R, whose estimate is not. Its lower bound holds "
            "less often than stated, above all when R is high."
        )
    elif method == "profile" and falls_short(model, method):
        yield (
            "For records with an unknown end or three unknown parameters, the profile interval "
            "has covered only about 90% of the time at the 95% level."
        )
    elif method == "pivotal" and not choice.pivots_are_sound(model):
        yield (
            "With several samples on one side, the pivotal interval lies too low and covers less "
            "often than stated. The likelihood interval does not."
        )
    elif method == "pivotal" and _has_mistaken_limits(model):
        yield (
            "Units were withdrawn only when others failed. The pivotal interval takes those times "
            "for fixed limits, and may cover less often than stated. The likelihood one does not."
        )
    elif method in ("delta", "bootstrap", "bootstrap_t", "bca", "nonparametric") and small:
        yield (
            f"With fewer than {MANY_FAILURES} failures in a sample, the {choice.METHODS[method]} "
            "interval may cover less often than stated."
        )
    elif method in ("likelihood", "profile"):
        yield from _about_the_likelihood(model, small)


def _are_apart(model: Model) -> bool:
    """Whether some fitted strength lies wholly to one side of some stress."""
    ends = [fit.support() for fit in model.fits]
    pairs = itertools.product(ends[: model.strengths], ends[model.strengths :])
    return any(x[0] >= y[1] or y[0] >= x[1] for x, y in pairs)


def _has_mistaken_limits(model: Model) -> bool:
    straight = (one for one in model.measured if not one.family.edges)
    return any(map(choice.is_censored_at_failures, straight))


def _are_few(model: Model, fewest: int) -> bool:
    return min(one.failures.min() for one in model.measured) < fewest


def falls_short(model: Model, method: str) -> bool:
    """Whether the lower bound is known to hold much less often than it says."""
    if method in ("bootstrap", "nonparametric"):
        return choice.has_free_edge(model) or _are_few(model, MANY_FAILURES)
    records = (one.assumptions for one in model.measured if isinstance(one.design, Records))
    irregular = any(one.may_have_ridges or free_edges(one) for one in records)
    return method == "wald" or (method == "profile" and irregular)


def _about_the_likelihood(model: Model, small: bool) -> Iterator[str]:
    high = model.log_odds(model.fits).item() > special.logit(HIGH_RELIABILITY)
    if small and high and (choice.rivals(model) > 1 or isinstance(model.system, Between)):
        yield (
            "Where several causes of failure are about equally likely, this interval errs on the "
            "safe side: its lower end is lower than it need be, and at the 95% level it has "
            "covered up to 98% of the time."
        )
    widest = max(one.assumptions.unknowns for one in model.measured)
    if small and (choice.rivals(model) > MOST_RIVALS or widest > MOST_PARAMETERS):
        yield (
            f"The interval's coverage was measured for up to {MOST_RIVALS} samples a side and "
            f"{MOST_PARAMETERS} unknown parameters a sample. A study can measure it for yours."
        )
