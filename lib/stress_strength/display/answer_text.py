"""A fit's answer in sentences, for the terminal and for the head of a notebook."""

from collections.abc import Iterator

from stress_strength.display.numbers import probability
from stress_strength.inference.answer import Answer, SampleFit
from stress_strength.inference.intervals import METHODS


def _span(ends: tuple[float, float]) -> str:
    return " to ".join(map(probability, ends))


def _sample(role: str, fit: SampleFit) -> str:
    censored = fit.measurements.censored.sum()
    counts = f"{fit.n} value{'s' * (fit.n > 1)} read" + (
        f", {censored} censored" if censored else ""
    )
    parameters = ", ".join(f"{name} {value:.6g}" for name, value in fit.parameters.items())
    test = "" if fit.p_value is None else f"; Anderson-Darling p = {fit.p_value:.2g}"
    unit = f" in {fit.measurements.unit}" * bool(fit.measurements.unit)
    return f"{role} {fit.measurements.name!r}{unit}: {counts}; {parameters}{test}."


def sentences(answer: Answer) -> Iterator[str]:
    level = f"{100 * answer.level:g}%"
    yield (
        f"R = {probability(answer.reliability)}, with {level} interval {_span(answer.interval)} "
        f"and {level} lower bound {probability(answer.lower_bound)}."
    )
    yield (
        f"Failure probability = {probability(answer.failure_probability)}, with interval "
        f"{_span(answer.failure_interval)} and upper bound "
        f"{probability(answer.failure_upper_bound)}."
    )
    if free := answer.distribution_free:
        undecided = f" (censoring leaves {free.undecided:.1%} of pairs open)" * (free.undecided > 0)
        yield (
            f"With no family assumed, R = {probability(free.reliability)}, with interval "
            f"{_span(free.interval)}{undecided}."
        )
    shapes = "a common shape" if answer.shape == "common" else f"{answer.shape} shapes"
    method = METHODS[answer.method]
    yield f"Model: {answer.system}; {answer.family} with {shapes}; {method} interval."
    yield from (_sample("Strength", fit) for fit in answer.strengths)
    yield from (_sample("Stress", fit) for fit in answer.stresses)
    yield from (f"Note: {note}." for note in answer.notes)
    yield from (f"Warning: {warning}" for warning in answer.warnings)


def ranking(answer: Answer) -> Iterator[str]:
    """The families as lines of a table."""
    yield f"  {'Family':<17} {'Shape':<9} {'AIC':>12}  Failure probability"
    for one in answer.families:
        mark, failure = "*" if one.chosen else " ", probability(one.failure_probability)
        yield f"{mark} {one.family:<17} {one.shape:<9} {one.aic:12.1f}  {failure}"
