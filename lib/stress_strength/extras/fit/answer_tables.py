"""A fit's answer in tables, for the notebook, for its page and for Jupyter."""

import html
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict

import pandas as pd

from stress_strength.extras.fit import answer_text
from stress_strength.extras.fit.answer import Answer, Candidate
from stress_strength.running.display.tables import to_html

Table = tuple[pd.DataFrame, str]  # with its caption
TEST = ["anderson_darling", "p_value", "kolmogorov_smirnov", "ks_p_value"]


def limits(answer: Answer) -> Table:
    failure = (answer.failure_probability, *answer.failure_interval, answer.failure_upper_bound)
    rows: list[tuple[object, ...]] = [
        ("R", answer.reliability, *answer.interval, answer.lower_bound),
        ("failure probability", *failure),
    ]
    counted = {
        "R, with no family assumed": answer.distribution_free,
        "share of rows that hold": answer.paired,
    }
    for name, free in counted.items():
        if free and answer.families:
            rows.append((name, free.reliability, *free.interval, free.lower_bound))
    frame = pd.DataFrame(rows, columns=["quantity", "estimate", "from", "to", "one-sided bound"])
    where = f"For {answer.system}"
    if answer.target and answer.target.sought:
        where += " at the {} of {:.5g}".format(*answer.target.limit)
    if answer.method == "known":
        return frame[["quantity", "estimate"]].rename(columns={"estimate": "value"}), f"{where}."
    return (
        frame,
        f"{where}, with {100 * answer.level:g}% {answer_text.INTERVALS[answer.method]} limits.",
    )


def _measured(answer: Answer) -> pd.DataFrame:
    rows = [{"role": role} | fit.as_dict() for role, fit in answer.measured]
    return pd.DataFrame(rows, columns=None if rows else ["role", "name", *TEST])


def samples(answer: Answer) -> Table:
    frame = _measured(answer).drop(columns=TEST)
    if "held" in frame:
        frame["held"] = [", ".join(fit.held) for _, fit in answer.measured]
    if "pass_fail" in frame:
        frame["pass_fail"] = ["yes" * fit.measurements.pass_fail for _, fit in answer.measured]
    spreads = [name for name in answer_text.SPREADS.values() if name in frame]
    remark = f", and {' or '.join(spreads)} is the ML value, with no n − 1" * bool(spreads)
    return frame, f"The samples and their fits; n counts units{remark}."


def estimates(answer: Answer) -> Table:
    found = answer.estimates or {"ML": answer.reliability}
    return pd.DataFrame(found.items(), columns=["estimator", "R"]), "The estimates of R."


def intervals(answer: Answer) -> Table:
    found = answer.intervals or {answer.method: answer.interval}
    rows = [(name, low, high, high - low) for name, (low, high) in found.items()]
    frame = pd.DataFrame(rows, columns=["interval", "from", "to", "length"])
    return frame, f"The {100 * answer.level:g}% intervals for R."


def parameters(answer: Answer) -> Table:
    rows = [
        (
            one.sample,
            one.name,
            one.estimate,
            one.standard_error,
            *(one.interval or [None] * 2),
            one.method,
        )
        for one in answer.parameters
    ]
    columns = ["sample", "parameter", "estimate", "standard error", "from", "to", "interval"]
    caption = f"The ML estimates of the parameters, with {100 * answer.level:g}% intervals."
    if not all(one.interval for one in answer.parameters):
        caption += " A fit at a limit, or with an unknown end, has no standard errors."
    return pd.DataFrame(rows, columns=columns), caption


def goodness_of_fit(answer: Answer) -> Table:
    caption = "Goodness of fit. A p-value under 0.05 is a poor fit."
    return _measured(answer)[["role", "name", *TEST]], caption


def _ranked(ranked: Sequence[Candidate]) -> pd.DataFrame:
    return pd.DataFrame(map(asdict, ranked), columns=list(Candidate.__annotations__)).assign(
        chosen=["yes" * one.chosen for one in ranked],
        shape=[one.assumed.removesuffix(" shape") for one in ranked],
    )


def families(answer: Answer) -> Table:
    columns = ["family", "shape", "aic", "bic", "log_likelihood", "parameters"]
    frame = _ranked(answer.families)[[*columns, *answer_text.ranked_columns(answer), "chosen"]]
    return frame, "The families for all the samples together, ranked by AIC."


def families_by_sample(answer: Answer) -> Table:
    each = [
        _ranked(fit.families).assign(role=role, name=fit.measurements.name)
        for role, fit in answer.measured
    ]
    frame = pd.concat(each or [_ranked(()).assign(role="", name="")])
    return (
        frame[["role", "name", "family", "aic", "bic", *TEST, "failure_probability", "chosen"]],
        "The families for each sample, and the failure probability if only that one is changed.",
    )


def answer_table(answer: Answer, name: str) -> Table:
    """One table of an answer, and its caption.

    Parameters
    ----------
    answer : Answer
        What `fit` gave.
    name : str
        "limits", "estimates", "intervals", "samples", "parameters", "goodness_of_fit", "families"
        or "families_by_sample".

    Examples
    --------
    >>> import stress_strength as ss
    >>> answer = ss.fit(strength=[3, 5, 4], known_stress=1, family="exponential")
    >>> frame, caption = answer_table(answer, "limits")
    >>> caption
    'For one component, with 95% exact limits.'
    """
    makers: tuple[Callable[[Answer], Table], ...] = (
        limits,
        estimates,
        intervals,
        samples,
        parameters,
    )
    makers += (goodness_of_fit, families, families_by_sample)
    return {maker.__name__: maker for maker in makers}[name](answer)


def short_html(answer: Answer) -> str:
    # A dollar in an element of its own cannot open a formula in Jupyter.
    def paragraph(lines: Iterable[str], style: str = "") -> str:
        text = "<br>".join(html.escape(one).replace("$", "<span>$</span>") for one in lines)
        return f'<p class="tex2jax_ignore mathjax_ignore"{style}>{text}</p>'

    marked = ' style="border-left: 4px solid #d55e00; padding-left: .6em"'
    warnings = (paragraph([f"Warning: {one}"], marked) for one in answer.warnings)
    table = to_html(*limits(answer), folded=False)
    return "".join([table, paragraph(answer_text.context(answer)), *warnings])
