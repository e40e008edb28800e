"""Refusing a mean or a total that would otherwise be read as one more measurement."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from stress_strength.files.grid import Cell, Grid, is_filled, key_of, shown
from stress_strength.files.layout import Sample
from stress_strength.files.numerals import is_number

_STATISTIC = re.compile(
    r"(?:(?:grand|sample|overall|arithmetic|geometric|column) )?"
    r"(?:mean|average|avg|median|(?:sub)?totals?|sum|variance|s\.?d|std?\.? ?(?:dev[a-z]*)?(?<!st)"
    r"|standard (?:deviation|error)|mittelwert|summe|gesamt|moyenne|somme|promedio|m[eé]dia|suma"
    r"|среднее|итого|平均|合計|合计)(?![\w-])"
)
# These are also flags, units and load cases, so they need more to count as a summary.
_SHORT_STATISTIC = re.compile(r"(?:n|count|min(?:imum)?|max(?:imum)?|range|cv|cov|var)\W*")
_ALSO_CATEGORIES = ("average", "sd", "std", "media", "média")
_QUALIFIER = re.compile(r"\W*(?:values?|of .*|all|\(.*\)|\[.*\]|±.*)?\W*")
_ADVICE = "delete the summary, or move it to another sheet or file"


def check_labelled_summaries(table: Grid, samples: Sequence[Sample]) -> None:
    """Refuse a value in a row that says "Mean", "Total" or the like."""
    data = {column for sample in samples for column in (sample.column, sample.group_column)}
    names = {key_of(cell) for cell in table.header} | {key_of(sample.name) for sample in samples}
    leftmost = min(sample.column for sample in samples)
    rightmost = max(column for column in data if column is not None)
    for column in range(max(map(len, table.rows[-50:]), default=0)):
        if column in data:
            continue
        cells = table.cells(column)
        labels = _summary_labels(cells, names, leads_row=column < leftmost)
        for sample in samples if labels else ():
            indices = sample.indices
            if column > rightmost:
                # "Mean" with its own number next to it is a block beside the data, not in it.
                last = indices[-1]
                indices = [] if any(map(is_number, table.rows[last][column + 1 :][:1])) else [last]
            for index in indices:
                if cells[index] in labels:
                    cause = f"{shown(cells[index])} marks a summary, not a measurement"
                    raise table.error(f"{cause}; {_ADVICE}", index)


def _summary_labels(cells: Sequence[Cell], names: set[str], *, leads_row: bool) -> set[str]:
    counts = Counter(cell for cell in cells if isinstance(cell, str) and not cell[:1].isdigit())
    keys = {word: key_of(word) for word in counts if is_filled(word)}
    labels = {word for word, key in keys.items() if _is_statistic(key, names)}
    short = {word for word, key in keys.items() if _SHORT_STATISTIC.fullmatch(key)}
    if any(counts[word] > 1 for word in keys.keys() - labels - short):
        # A column of categories may have "average" beside "good" and "poor".
        return {word for word in labels if counts[word] <= 2 or keys[word] not in _ALSO_CATEGORIES}
    if leads_row and 2 * sum(counts[word] for word in short) < len(cells):
        return labels | short
    return labels


def _is_statistic(label: str, names: set[str]) -> bool:
    """True of "mean:" and "mean strength", but not of the remark "total fracture"."""
    match = _STATISTIC.match(label)
    if match is None:
        return False
    rest = label[match.end() :].strip(" :")
    return rest in names or bool(_QUALIFIER.fullmatch(rest))


def check_unlabelled_summary(table: Grid, sample: Sample, values: Sequence[float]) -> None:
    """Refuse a formula over the column, or a last value that is the sum or mean of the rest."""
    numbers = table.row_numbers
    for index in sample.indices if table.summary_formulas else ():
        if (numbers[index], sample.column) in table.summary_formulas:
            raise table.error(f"this formula sums up its column; {_ADVICE}", index, sample.column)
    if len(values) < 4 or sample.group_column is not None:
        return
    *above, last = values
    if min(above) <= 0 or min(above) == max(above):
        return
    first_row, previous_row, last_row = (numbers[sample.indices[i]] for i in (0, -2, -1))
    set_apart = last_row > previous_row + 1 and previous_row - first_row == len(above) - 1
    total = sum(above)
    rounding = 0.5 * 10.0 ** min(int(Decimal(repr(last)).normalize().as_tuple().exponent), 0)
    is_sum = math.isclose(last, total) and last > 1.5 * max(above)
    is_mean = math.isclose(last, total / len(above), abs_tol=rounding)
    if (is_sum and (set_apart or len(above) >= 5)) or (is_mean and set_apart):
        raise table.error(
            f"{shown(sample.cells[-1])} is the {'sum' if is_sum else 'mean'} of the values above "
            f"it; {_ADVICE} (if it is a measurement, move it up among the others)",
            sample.indices[-1],
            sample.column,
        )
