"""The methods for an interval: their names, where each applies, and which one `auto` takes."""

from collections.abc import Collection, Sequence
from numbers import Integral, Real

from stress_strength.core.estimation.edges import free_edges
from stress_strength.core.estimation.sample import Sample
from stress_strength.core.families.laws import ExtremeValue, Gaussian
from stress_strength.core.names import fold
from stress_strength.core.probability.systems import Between, SOutOfK
from stress_strength.errors import InputError, suggestion
from stress_strength.extras.intervals import resampling, threshold_pivots
from stress_strength.extras.intervals.constrained import FARTHEST, probit
from stress_strength.extras.intervals.exact import EXACT_NEEDS, gamma_forms, has_exact
from stress_strength.extras.intervals.model import Model, is_complete, is_plain, units_in
from stress_strength.extras.intervals.tangents import is_cut_off

METHODS = {
    "exact": "exact",
    "pivotal": "generalized pivotal",
    "likelihood": "modified likelihood-root",
    "profile": "adjusted profile-likelihood",
    "delta": "logit delta-method",
    "wald": "Wald",
    "bootstrap": "parametric bootstrap",
    "bootstrap_t": "bootstrap-t",
    "bca": "BCa bootstrap",
    "nonparametric": "nonparametric bootstrap",
    "credible": "equal-tailed credible",
    "hpd": "highest-density credible",
}
RESAMPLED = ("pivotal", "bootstrap", "bootstrap_t", "bca", "nonparametric")
FEWEST_IN_A_TAIL = 5
FAILURES_FOR_A_RIVAL = 200
# The likelihood interval integrates R again for each pair of parameters.
MOST_UNKNOWNS = 128
MOST_COUNTED = 200


def obstacle(method: str, model: Model) -> str | None:
    """What the method needs and the model lacks, or None if it applies."""
    if is_pass_fail(model) and method != "likelihood":
        return "values that were seen exactly; for a pass-fail test, choose likelihood"
    if method == "exact" and not has_exact(model):
        return EXACT_NEEDS
    if method == "pivotal" and not _has_pivots(model, gamma_forms(model)):
        return (
            "families that are location-scale in x or ln x, which share nothing but a shape or an "
            "end of the support, and a way of sampling that suits such an end; or that have one "
            "unknown, for which a change of variable makes them exponential or gamma"
        )
    if method in (
        "likelihood",
        "delta",
        "wald",
        "bootstrap_t",
        "bca",
        "nonparametric",
    ) and has_free_edge(model):
        return "the ends of every support to be known"
    if method in ("likelihood", "profile") and model.unknowns.count > MOST_UNKNOWNS:
        return f"at most {MOST_UNKNOWNS} unknown parameters"
    most = resampling.LARGEST_REDRAWN_IF_FEW_FAIL
    if method == "nonparametric" and not all(map(is_complete, model.measured)):
        return "complete, plain samples"
    if (
        method in ("bootstrap_t", "bca", "nonparametric")
        and max(map(units_in, model.measured)) > most
    ):
        return f"samples that can be redrawn, of at most {most:,} units"
    return None


def is_pass_fail(model: Model) -> bool:
    return any(one.weights.pass_fail for one in model.measured)


def has_free_edge(model: Model) -> bool:
    """Whether an end of a support is estimated, for which large-sample theory fails."""
    return any(free_edges(one.assumptions) for one in model.measured)


def _has_pivots(model: Model, with_totals: Collection[int] = ()) -> bool:
    totalled = [model.samples[i] for i in with_totals]

    def straight(one: Sample) -> bool:
        return one.family.is_location_scale and all(
            one.family.roles.get(name) != "location" for name in model.shared
        )

    return all(
        all(map(straight, group))
        or group[0] in totalled
        or threshold_pivots.forms(group, model.shared)
        for group in model.measured_groups
    )


def rivals(model: Model) -> int:
    """The most samples that compete on one side, as several stresses do to be the largest."""
    sides = model.samples[: model.strengths], model.samples[model.strengths :]
    return max(sum(bool(one.assumptions.free) for one in side) for side in sides)


def pivots_are_sound(model: Model) -> bool:
    """Whether the pivotal interval keeps its level.

    Each resample finds its own worst among rival samples, which drags every percentile down. The
    drag fades slowly as the samples grow, and is weaker if they have one shape.
    """
    count, measured = rivals(model), model.measured
    fewest = min(one.failures.min() for one in measured)
    if isinstance(model.system, Between):
        return fewest >= FAILURES_FOR_A_RIVAL
    if fewest >= FAILURES_FOR_A_RIVAL * (count - 1) ** 2:
        return True
    spreads = {one.assumptions.spread for one in measured}
    if len(spreads) > 1 or not (model.shared or None not in spreads):
        return False
    weibull = all(getattr(one.family, "law", None) == ExtremeValue(+1) for one in measured)
    at_once = isinstance(model.system, SOutOfK) and model.strengths == 1
    return count <= (4 if weibull and at_once else 2)


def is_censored_at_failures(sample: Sample) -> bool:
    """Whether measurements look like a life test's, which resamples cut at limits do not mimic."""
    return sample.design is None and sample.censored is not None and not is_cut_off(sample).any()


def _is_slow_to_redraw(group: Sequence[Sample]) -> bool:
    """As large samples are if too few failed for the normal limit, and those with large counts."""
    units, values = sum(map(units_in, group)), sum(one.size or one.n for one in group)
    if units > max(values, MOST_COUNTED):
        return True
    return units > resampling.LARGEST_REDRAWN and resampling.has_few_failures(group)


def automatic(model: Model) -> str:
    """The method that `auto` stands for."""
    if is_pass_fail(model):
        return "likelihood"
    # Other exact cases are asked for by name, so that stored parameter files keep their numbers.
    laws = [getattr(one.family, "law", None) for one in model.measured]
    built_in = all(isinstance(law, ExtremeValue | Gaussian) for law in laws)
    if built_in and all(map(is_complete, model.measured)) and has_exact(model):
        return "exact"
    if has_free_edge(model):
        alone = rivals(model) == 1 and not isinstance(model.system, Between)
        return "pivotal" if alone and _has_pivots(model) else _unless_too_large("profile", model)
    if any(one.assumptions.may_have_ridges for one in model.measured):  # r* is unsound on one
        return _unless_too_large("profile", model)
    plain = all(is_plain(one) and not is_censored_at_failures(one) for one in model.measured)
    plain = plain and all(one.family.is_location_scale for one in model.measured)
    quick = not any(map(_is_slow_to_redraw, model.measured_groups))
    if plain and quick and _has_pivots(model) and pivots_are_sound(model):
        return "pivotal"
    return _unless_too_large("likelihood", model)


def _unless_too_large(method: str, model: Model) -> str:
    return _without_likelihood(model) if obstacle(method, model) else method


def _without_likelihood(model: Model) -> str:
    return "pivotal" if _has_pivots(model) else "bootstrap"


def choose(model: Model, interval: str, level: float, resamples: int) -> str:
    """The method for a name in any spelling, or an error that says why it cannot be had."""
    check_level(level)
    if not isinstance(resamples, Integral):
        raise InputError(f"resamples must be a whole number, not {resamples!r}")
    if not model.measured:
        raise InputError("every parameter is known, so nothing is estimated; use `reliability`")
    method, names = fold(interval), ["auto", *METHODS]
    if method not in names:
        raise InputError(f"interval: {interval!r} is not known; {suggestion(method, names)}")
    if method == "auto":
        method = automatic(model)
        # Where R rounds to 0 or 1, the likelihood has no slope to follow towards a limit.
        flat = abs(probit(model.log_odds(model.fits)).item()) > FARTHEST
        if (
            flat
            and method in ("likelihood", "profile")
            and not _may_widen(model)
            and not is_pass_fail(model)
        ):
            method = _without_likelihood(model)
    if needs := obstacle(method, model):
        raise InputError(f"interval: {method} needs {needs}")
    if method in RESAMPLED:
        check_resamples(resamples, level)
    return method


def _may_widen(model: Model) -> bool:
    """Whether fits that are nearly as likely may have far longer tails than the best one."""
    return has_free_edge(model) or bool(model.at_limit.any())


def check_level(level: float) -> None:
    if not isinstance(level, Real) or not 0.5 <= level < 1:
        raise InputError(f"level must be from 0.5 up to 1, such as 0.95, not {level!r}")


def check_resamples(resamples: int, level: float) -> None:
    fewest = round(2 * FEWEST_IN_A_TAIL / (1 - level)) - 1
    if resamples < fewest:
        raise InputError(f"resamples: {resamples} is too few for level {level}; give {fewest}")
