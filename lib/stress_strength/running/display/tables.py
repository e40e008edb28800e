"""One table as CSV, LaTeX and HTML. A column `x_mcse` holds the standard errors of column `x`."""

import html
import itertools
from pathlib import Path

import pandas as pd

from stress_strength.running.display import latex
from stress_strength.running.display.floats import floats
from stress_strength.running.display.numbers import alike, plain, with_error
from stress_strength.running.display.text import as_cell

ERROR_SUFFIX = "_mcse"
HEADINGS = {"n_strength": "n, strength", "n_stress": "n, stress"}
HEADINGS |= {"as run": "reconstruction", "verdict, as run": "verdict, reconstruction"}
HEADINGS |= {"aic": "AIC", "bic": "BIC", "log_likelihood": "log likelihood"}
HEADINGS |= {"anderson_darling": "Anderson-Darling", "p_value": "its p-value"}
HEADINGS |= {"kolmogorov_smirnov": "Kolmogorov-Smirnov", "ks_p_value": "its p-value "}
HEADINGS |= {"typical_mse": "typical MSE", "worst_mse": "worst MSE", "mse_ratio": "MSE ratio"}
HEADINGS |= {"lowest_of_bound": "lowest, one-sided", "within_band": "within the band"}
HEADINGS |= {
    name: name.replace("_", " ")
    for name in (
        *("fails_often", "failure_probability", "failure_probability_ratio"),
        *("bound_ratio", "mean_width", "at_limit", "pass_fail"),
        *("allowable_stress", "required_strength", "stress_factor"),
    )
}
# A column with a longer entry than this holds sentences, and wraps.
LONGEST_UNWRAPPED = 32


def _plain(value: object) -> str:
    if isinstance(value, float):
        return plain(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None or value is pd.NA else str(value)


def formatted(frame: pd.DataFrame, *, errors: bool = True, aligned: bool = False) -> pd.DataFrame:
    """The table as readers see it: text, with each standard error beside its value.

    Without `errors`, they only set the decimals. `aligned` gives a column like decimals.
    """
    columns, of_errors = {}, {f"{name}{ERROR_SUFFIX}" for name in frame.columns}
    for name in (name for name in frame.columns if name not in of_errors):
        values, beside = frame[name], frame.get(f"{name}{ERROR_SUFFIX}")
        if (aligned or not errors) and (beside is not None or _holds_decimals(values)):
            listed = None if beside is None else list(beside.astype(float))
            columns[name] = alike(list(values.astype(float)), listed, errors)
        elif beside is not None:
            columns[name] = list(map(with_error, values, beside))
        else:
            columns[name] = list(map(_plain, values))
    return pd.DataFrame(columns, dtype=object).rename(columns=HEADINGS)


def _holds_decimals(values: pd.Series) -> bool:
    return pd.api.types.infer_dtype(values) in ("floating", "mixed-integer-float")


def _wraps(shown: pd.DataFrame) -> list[bool]:
    return [max(map(len, shown[name]), default=0) > LONGEST_UNWRAPPED for name in shown]


def write_csv(frame: pd.DataFrame, path: Path, float_format: str | None = None) -> None:
    safe = frame.rename(columns=as_cell)
    for name in safe.select_dtypes(exclude="number"):
        safe[name] = safe[name].map(as_cell)
    safe.to_csv(path, index=False, float_format=float_format, lineterminator="\n")


def _note(frame: pd.DataFrame) -> str:
    has_errors = any(f"{name}{ERROR_SUFFIX}" in frame for name in frame)
    return "Monte Carlo standard errors in brackets." if has_errors else ""


def to_html(frame: pd.DataFrame, caption: str, folded: bool, errors: bool = True) -> str:
    shown, note = formatted(frame, errors=errors), _note(frame) * errors
    styles = [' class="prose" style="text-align:left"' if wraps else "" for wraps in _wraps(shown)]

    def row(cells: list[str], tag: str) -> str:
        pairs = zip(styles, cells, strict=True)
        return "<tr>" + "".join(f"<{tag}{s}>{_html(c)}</{tag}>" for s, c in pairs) + "</tr>"

    body = "\n".join(row(cells, "td") for cells in shown.to_numpy().tolist())
    return (
        f'<details class="table tex2jax_ignore mathjax_ignore"{"" if folded else " open"}>'
        f"<summary>{_html(caption)}</summary>\n"
        f'<div class="scroll"><table><thead>{row(list(shown), "th")}</thead>\n'
        f"<tbody>{body}</tbody></table></div>{note and f'<small>{note}</small>'}</details>"
    )


def _html(text: str) -> str:
    # A dollar in an element of its own cannot open a formula in Jupyter.
    return html.escape(text).replace("$", "<span>$</span>")


def to_latex(frame: pd.DataFrame, caption: str, name: str = "table", errors: bool = True) -> str:
    shown = formatted(frame, errors=errors, aligned=True)
    # The columns that say what a row is, and so go with every part of a wide table.
    is_key = (
        one in ("R", "true") or not (_holds_decimals(frame[one]) or f"{one}{ERROR_SUFFIX}" in frame)
        for one in frame
    )
    keys = len([*itertools.takewhile(bool, is_key)])
    return floats(shown, keys, f"{caption} {_note(frame) * errors}".strip(), name)


latex_document = latex.document
