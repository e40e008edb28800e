"""A fit's answer in sentences, for the terminal and for the head of a notebook."""

from collections.abc import Iterable, Iterator, Sequence

from stress_strength.extras.fit.answer import Answer, Candidate, Known, SampleFit
from stress_strength.extras.fit.binomial import survivors_needed
from stress_strength.extras.intervals.limits import METHODS
from stress_strength.running.display.numbers import probability

INTERVALS = METHODS | {"binomial": "exact binomial"}
# The parameters that people expect to have been worked out with n - 1.
SPREADS = {"normal": "sd", "lognormal": "sigma"}


def sentences(answer: Answer) -> Iterator[str]:
    """An answer as lines of plain text: R, the target, the model, the samples and the warnings.

    Parameters
    ----------
    answer : Answer
        What `fit` gave.

    Examples
    --------
    >>> import stress_strength as ss
    >>> answer = ss.fit(strength=[3, 5, 4], known_stress=1, family="exponential")
    >>> next(sentences(answer))  # doctest: +ELLIPSIS
    'R = 0.7788, with 95% interval ...'
    """
    yield from findings(answer)
    yield from (f"Warning: {warning}" for warning in answer.warnings)


def report(answer: Answer) -> Iterator[str]:
    """For the terminal: the findings, the warnings apart from them, and the families."""
    yield from findings(answer)
    yield from (f"\nWarning: {warning}" for warning in answer.warnings)
    yield from ranking(answer)


def findings(answer: Answer) -> Iterator[str]:
    if not is_sought(answer):
        yield from results(answer)
    yield from context(answer)


def is_sought(answer: Answer, role: str | None = None) -> bool:
    """Whether this side, or any, was not given. R is then of no interest in itself."""
    sought = answer.target and answer.target.sought
    return bool(sought) and role in (None, sought)


def results(answer: Answer) -> Iterator[str]:
    level, holds = f"{100 * answer.level:g}%", probability(answer.reliability)
    fails = probability(answer.failure_probability)
    if answer.method == "known":
        yield from (f"R = {holds}.", f"Failure probability = {fails}.")
        return
    yield (
        f"R = {holds}, with {level} interval {_span(answer.interval)} "
        f"and {level} lower bound {probability(answer.lower_bound)}."
    )
    yield (
        f"Failure probability = {fails}, with interval {_span(answer.failure_interval)} and upper "
        f"bound {probability(answer.failure_upper_bound)}."
    )
    if (free := answer.distribution_free) and answer.method != "binomial":
        things = "units" if free.units else "pairs"
        undecided = f" (censoring leaves {free.undecided:.1%} of {things} open)"
        bound = (
            "" if free.lower_bound is None else f" and lower bound {probability(free.lower_bound)}"
        )
        yield (
            f"With no family assumed, R = {probability(free.reliability)}, with interval "
            f"{_span(free.interval)}{bound}{undecided * (free.undecided > 0)}."
        )


def context(answer: Answer) -> Iterator[str]:
    """The target, the model, the samples, and every note."""
    if answer.estimates:
        each = (f"{name} {probability(value)}" for name, value in answer.estimates.items())
        yield f"Estimates of R: {'; '.join(each)}."
    if answer.intervals:
        each = (f"{name} {_span(ends)}" for name, ends in answer.intervals.items())
        yield f"{100 * answer.level:g}% intervals: {'; '.join(each)}."
    if answer.target:
        yield about_target(answer)
    yield f"Model: {answer.system}; {_assumed(answer)}."
    for role, side in answer.sides.items():
        for one in () if is_sought(answer, role) else side:
            yield role.capitalize() + (
                f", known: {one}." if isinstance(one, Known) else _sample(one)
            )
    yield from (f"Note: {note}." for note in answer.notes)


def _assumed(answer: Answer) -> str:
    if answer.method == "known":
        return "nothing is estimated, so there is no interval"
    if answer.method == "binomial":
        units = answer.distribution_free and answer.distribution_free.units
        return (
            f"these results fit no family, so the {units:,} units that were tried at the stress "
            "or above were counted; exact binomial interval"
        )
    names = answer.family.replace(":", " against ")
    shapes = {"common": " with a common shape", "known": " with known shapes"}
    shapes["separate"] = " with separate shapes" * (
        len(answer.measured) > 1 and names == answer.family
    )
    assumed = names + shapes[answer.shape]
    if len(answer.shared) > (answer.shape == "common"):
        assumed = f"{names} with {' and '.join(answer.shared)} in common"
    return f"{assumed}; {METHODS[answer.method]} interval"


def about_target(answer: Answer) -> str:
    """Whether an answer meets its target, and how much stress it allows, in plain text.

    Parameters
    ----------
    answer : Answer
        What `fit` gave.

    Examples
    --------
    >>> import stress_strength as ss
    >>> answer = ss.fit(strength=[3, 5, 4], known_stress=1, family="exponential", target=0.9)
    >>> about_target(answer)  # doctest: +ELLIPSIS
    'The lower bound misses the target 0.9. The largest factor on the stress ...'
    """
    target = answer.target
    if target is None:
        return "No target was set."
    if not target.bound_holds:
        return (
            f"The target {target.reliability} cannot be judged: here the lower bound of the "
            f"{METHODS[answer.method]} interval is known to hold less often than it says."
        )
    what = "R" if answer.method == "known" else "The lower bound"
    basis = f", the {target.basis}-basis value" * bool(target.basis)
    name, value = target.limit
    if target.sought:
        what = "R" if answer.method == "known" else f"the {100 * answer.level:g}% lower bound on R"
        return (
            f"The {name} is {value:.5g}{basis}. There, {what} just meets the target "
            f"{target.reliability}."
        )
    verdict = f"{what} {'meets' if target.met else 'misses'} the target {target.reliability}"
    if target.stress_factor is None and answer.method == "binomial" and not target.met:
        needed = survivors_needed(target.reliability, answer.level)
        return f"{verdict}, which takes {needed:,} survivors if none fails."
    if target.stress_factor is None:
        return f"{verdict}, and no factor on the stress changes that."
    text = (
        f"{verdict}. The largest factor on the stress that meets it is {target.stress_factor:.5g}"
    )
    return text + f", so the {name} is {value:.5g}{basis}" * (name != "stress factor") + "."


def _span(ends: tuple[float, float]) -> str:
    return " to ".join(map(probability, ends))


def _sample(fit: SampleFit) -> str:
    measured = fit.measurements
    read = measured.failures if measured.design else len(measured.values)
    counts = f"{read} value{'s' * (read > 1)} read" + f" for {fit.n:,} units" * (fit.n != read)
    if measured.pass_fail:
        counts = f"a pass-fail test of {fit.n:,} units, of which {measured.failures:,} failed"
    else:
        counts += f", {fit.n - measured.failures:,} censored" * (fit.n > measured.failures)
    counts += f", {measured.design.scheme(fit.n)}" if measured.design else ""
    parameters = ", ".join(
        f"{name} {value:.6g}{_remark(fit, name)}" for name, value in fit.parameters.items()
    )
    test = "" if fit.p_value is None else f"; Anderson-Darling p = {fit.p_value:.2g}"
    unit = f" in {measured.unit}" * bool(measured.unit and measured.unit not in measured.name)
    return f" {measured.name!r}{unit}: {counts}{parameters and '; '}{parameters}{test}."


def _remark(fit: SampleFit, name: str) -> str:
    if name in fit.held:
        return " (known)"
    return " (the ML value)" * (SPREADS.get(fit.family) == name)


def ranking(answer: Answer) -> Iterator[str]:
    """The families as lines of tables: for all the samples together, and then for each."""
    several, columns = len(answer.measured) > 1, ranked_columns(answer)
    if answer.families:
        heading = "Family, for all the samples" if several else "Family"
        yield from _ranked(heading, answer.families, columns)
    for role, fit in answer.measured if several else ():
        heading = f"For the {role} {fit.measurements.name!r} alone"
        yield from _ranked(heading, fit.families, ["failure_probability"])


def ranked_columns(answer: Answer) -> list[str]:
    """What to show of each family's answer."""
    target = answer.target
    limit = [target.limit_key] if target and target.bound_holds else []
    return ["failure_probability"] * (not is_sought(answer)) + limit


def _ranked(heading: str, ranked: Sequence[Candidate], columns: Sequence[str]) -> Iterator[str]:
    names = [one.family + f", {one.assumed}" * (one.assumed != "separate") for one in ranked]
    width = max(36, *map(len, [heading, *names]))

    def line(first: str, cells: Iterable[str]) -> str:
        return (first + "".join(f"  {cell:<19}" for cell in cells)).rstrip()

    def cell(one: Candidate, column: str) -> str:
        if (value := getattr(one, column)) is None:
            return ""
        return probability(value) if column == "failure_probability" else f"{value:.5g}"

    yield ""
    titles = (column.replace("_", " ").capitalize() for column in columns)
    yield line(f"  {heading:<{width}} Parameters {'AIC':>12}", titles)
    for name, one in zip(names, ranked, strict=True):
        first = f"{'*' if one.chosen else ' '} {name:<{width}} {one.parameters:10} {one.aic:12.1f}"
        yield line(first, (cell(one, column) for column in columns))
