"""One table as CSV, LaTeX and HTML. A column `x_mcse` holds the standard errors of column `x`."""

import html
import re
from pathlib import Path

import pandas as pd
from pylatexenc.latexencode import UnicodeToLatexEncoder

from stress_strength.display.numbers import plain, with_error
from stress_strength.display.text import as_cell

ERROR_SUFFIX = "_mcse"
HEADINGS = {"n_strength": "n, strength", "n_stress": "n, stress"}
ROWS_PER_PAGE = 40
# A column with a longer entry than this holds sentences, and wraps.
LONGEST_UNWRAPPED = 32
# What fits across a page in the normal size of type.
CHARACTERS_PER_LINE = 85

_latex = UnicodeToLatexEncoder(
    unknown_char_policy="unihex",
    unknown_char_warning=False,
    replacement_latex_protection="braces-all",
).unicode_to_latex


def _plain(value: object) -> str:
    if isinstance(value, float):
        return plain(value)
    return "" if value is None or value is pd.NA else str(value)


def formatted(frame: pd.DataFrame) -> pd.DataFrame:
    """The table as readers see it: text, with each standard error beside its value."""
    columns, errors = {}, {f"{name}{ERROR_SUFFIX}" for name in frame.columns}
    for name in frame.columns:
        if f"{name}{ERROR_SUFFIX}" in frame:
            columns[name] = list(map(with_error, frame[name], frame[f"{name}{ERROR_SUFFIX}"]))
        elif name not in errors:
            columns[name] = list(map(_plain, frame[name]))
    return pd.DataFrame(columns, dtype=object).rename(columns=HEADINGS)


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


def to_html(frame: pd.DataFrame, caption: str, folded: bool) -> str:
    shown, note = formatted(frame), _note(frame)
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


def to_latex(frame: pd.DataFrame, caption: str) -> str:
    """Floats of a page each, needing only booktabs and graphicx. The caption carries the number."""
    shown, caption = formatted(frame), f"{caption} {_note(frame)}".strip()
    wraps = _wraps(shown)
    widths = [max(len(name), *map(len, shown[name]), 0) + 2 for name in shown]
    taken = sum(width for width, wrapped in zip(widths, wraps, strict=True) if not wrapped)
    width = f"p{{{max(0.4, 0.9 - taken / 100) / max(sum(wraps), 1):.2f}\\linewidth}}"
    layout = "".join(width if wrapped else "l" for wrapped in wraps)
    too_wide = any(wraps) or sum(widths) > CHARACTERS_PER_LINE
    rows, per_page = shown.to_numpy().tolist(), ROWS_PER_PAGE // (4 if any(wraps) else 1)

    def line(cells: list[str]) -> str:
        # The braces keep a leading [ or * from being read as part of the line break above.
        return "{}" + " & ".join(map(_latex, cells)) + r" \\"

    pages = []
    for start in range(0, max(len(rows), 1), per_page):
        tabular = "\n".join(
            [
                rf"\begin{{tabular}}{{{layout}}}",
                rf"\toprule{line(list(shown))} \midrule",
                *map(line, rows[start : start + per_page]),
                r"\bottomrule",
                r"\end{tabular}",
            ]
        )
        if too_wide:
            tabular = f"\\resizebox{{\\linewidth}}{{!}}{{%\n{tabular}}}"
        heading = _latex(caption + " (continued)" * bool(start))
        pages.append(
            f"\\begin{{table}}[!htbp]\n\\centering\\small\n{{{heading}\\par}}\\smallskip\n"
            f"{tabular}\n\\end{{table}}\n"
        )
    return "\\clearpage\n".join(pages)


def latex_document(names: list[str]) -> str:
    """A document that sets the named tables."""
    in_order = sorted(names, key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(6), name))
    inputs = "".join(f"\\input{{{name}}}\\clearpage\n" for name in in_order)
    return (
        "\\documentclass{article}\n\\usepackage[T1]{fontenc}\n"
        "\\usepackage[margin=2cm]{geometry}\n\\usepackage{amssymb,booktabs,graphicx}\n"
        f"\\begin{{document}}\n{inputs}\\end{{document}}\n"
    )
