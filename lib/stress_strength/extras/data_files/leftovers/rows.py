"""Rows that hold a mean, a total or the like, and would be read as one more measurement."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from stress_strength.arrays import Array
from stress_strength.extras.data_files import vocabulary
from stress_strength.extras.data_files.doubts import Doubt, Effect
from stress_strength.extras.data_files.samples.cells import SampleCells
from stress_strength.extras.data_files.samples.filters import rows_without
from stress_strength.extras.data_files.tables.grid import (
    Cell,
    Grid,
    is_filled,
    key_of,
    shown,
    text_of,
)
from stress_strength.extras.data_files.tables.numerals import is_number

LONGEST_BLOCK = 12
FEWEST_ABOVE = 3
# The chance that true measurements would match so well, below which we stop, or warn.
PLAIN, POSSIBLE = 0.003, 0.03


@dataclass(frozen=True, order=True)
class Suspect:
    index: int
    cause: str
    is_plain: bool


def check_rows(
    table: Grid,
    samples: Sequence[SampleCells],
    values: Sequence[Array],
    used: set[int],
    are_chosen: bool,
) -> list[str]:
    """Stop at a plain summary, unless the user has chosen the rows; otherwise give any warning."""
    filled = [sample for sample in samples if sample.indices]
    suspects = _suspects(
        table, filled, [sample_values for sample_values in values if len(sample_values)], used
    )
    if not suspects:
        return []
    numbers = table.row_numbers
    without = rows_without(table, (one.index for one in suspects))
    first = max(suspects, key=lambda one: one.is_plain)
    advice = f"set rows to leave out summaries (--rows {without})"
    if first.is_plain and not are_chosen:
        advice += f", or to keep every row (--rows {numbers[0]}-{numbers[-1]})"
        raise table.error(f"{first.cause}; {advice}", first.index)
    cause = f"{first.cause}, yet it was read as a value; if it is not one, {advice}."
    rows = [numbers[one.index] for one in suspects]
    return [Doubt.of(table.error(cause, first.index), Effect.ROWS, rows)]


def _suspects(
    table: Grid, samples: Sequence[SampleCells], values: Sequence[Array], used: set[int]
) -> list[Suspect]:
    """The rows that are summaries or might be, from the top. `used` columns hold no labels."""
    found = list(_last_rows(table, samples, values))
    names = {key_of(cell) for cell in table.header} | {key_of(sample.name) for sample in samples}
    data = [c for sample in samples for c in (sample.column, sample.group_column) if c is not None]
    leftmost = min(sample.column for sample in samples)
    for column in set(range(max(map(len, table.rows[-50:]), default=0))) - used:
        cells = table.cells(column)
        labels = _summary_labels(cells, names, leads_row=column < leftmost)
        for sample, sample_values in zip(samples, values, strict=True):
            indices = sample.indices
            if column < leftmost:
                found += _odd_labels(sample, sample_values, cells)
            elif column > max(data):
                # "Mean" with its own number next to it is a block beside the data, not in it.
                beside = any(map(is_number, table.rows[indices[-1]][column + 1 :][:1]))
                indices = [] if beside else indices[-1:]
            found += [
                Suspect(index, f"{shown(cells[index])} marks a summary, not a measurement", True)
                for index in (indices if labels else ())
                if cells[index] in labels
            ]
    found += [
        Suspect(index, "this formula sums up its column", True)
        for sample in (samples if table.summary_formulas else ())
        for index in sample.indices
        if (table.row_numbers[index], sample.column) in table.summary_formulas
    ]
    # The last cause found for a row is the most telling, if it is as plain.
    by_row = {one.index: one for one in sorted(found, key=lambda one: one.is_plain)}
    return sorted(by_row.values())


def _summary_labels(cells: Sequence[Cell], names: set[str], *, leads_row: bool) -> set[str]:
    counts = Counter(cell for cell in cells if isinstance(cell, str) and not cell[:1].isdigit())
    keys = {word: key_of(word) for word in counts if is_filled(word)}
    labels = {word for word, key in keys.items() if _is_statistic(key, names)}
    short = {word for word, key in keys.items() if vocabulary.SHORT_STATISTIC.fullmatch(key)}
    if any(counts[word] > 1 for word in keys.keys() - labels - short):
        # A column of categories may have "average" beside "good" and "poor".
        return {
            word
            for word in labels
            if counts[word] <= 2 or keys[word] not in vocabulary.ALSO_CATEGORIES
        }
    if leads_row and 2 * sum(counts[word] for word in short) < len(cells):
        return labels | short
    return labels


def _is_statistic(label: str, names: set[str]) -> bool:
    """True of "mean:" and "mean strength", but not of the remark "total fracture"."""
    match = vocabulary.STATISTIC.match(label)
    if match is None:
        return False
    rest = label[match.end() :].strip(" :")
    return rest in names or bool(vocabulary.QUALIFIER.fullmatch(rest))


def _decimals(value: float) -> int:
    return max(-int(Decimal(repr(float(value))).normalize().as_tuple().exponent), 0)


@np.errstate(all="ignore")
def _match(value: float, others: Array) -> tuple[str, float] | None:
    """The statistic of `others` that a value equals as rounded, and the chance of such luck."""
    if len(others) < FEWEST_ABOVE or not 0 < (sd := others.std(ddof=1)) < math.inf:
        return None
    mean, low, high = others.mean(), others.min(), others.max()
    statistics = [("mean", mean), ("sum", others.sum())]
    for spread in (sd, others.std()):
        statistics += [("standard deviation", spread), ("variance", spread**2)]
        statistics += [("coefficient of variation", by * spread / mean) for by in (1, 100)]
    statistics += [("standard error", sd / len(others) ** 0.5), ("median", np.median(others))]
    statistics += [("number", len(others)), ("range", high - low)]
    statistics += [("minimum", low), ("maximum", high)]
    step = 10.0 ** -min(_decimals(value), 300)
    for name, statistic in statistics:
        # No one rounds a statistic so far that little of it is left.
        rounding = 0 if name.endswith("mum") else min(0.501 * step, 0.1 * abs(value))
        if math.isclose(value, statistic, abs_tol=rounding):
            if (others == value).any():
                return name, 1.0 if name != "mean" else max(0.2, (others == value).mean())
            # A mean of 462.0 has lost a digit on its way here.
            finer = 10.0 ** -min(max(map(_decimals, others[:20])), 300)
            if finer < step and math.isclose(value, statistic, abs_tol=0.501 * finer):
                step = finer
            # Values that come in tens meet a statistic more often than their digits suggest.
            whole = np.append(others[:100], value) / step
            if np.allclose(whole, whole.round(), rtol=0, atol=1e-6) and abs(whole).max() < 2**53:
                step *= max(int(np.gcd.reduce(whole.round().astype(np.int64))), 1)
            is_outlier = len(others) >= 5 and not low / 3 < value < 1.5 * high and low > 0
            # Skewed values crowd together far more than their standard deviation suggests.
            reach = min(2.5 * sd, 4 * np.median(abs(others - value)))
            luck = min(step / reach, 1.0) * (1 if name == "mean" else 10)
            return name, min(luck / (100 if is_outlier else 1), 0.99)
    return None


def _odd_labels(sample: SampleCells, values: Array, cells: Sequence[Cell]) -> Iterator[Suspect]:
    """Rows whose label breaks the pattern of its column, as a word does among numbers."""
    beside_values = [cells[index] for index in sample.indices]
    counts = Counter(beside_values)
    wordy = {c for c in counts if is_filled(c) and not re.match(r"\D{0,12}\d(?![sσ%])", text_of(c))}
    commonest, most = counts.most_common(1)[0]
    breaks = wordy | {cell for cell in counts if not is_filled(cell)}
    odd = np.array([cell in breaks and (cell != commonest or most < 3) for cell in beside_values])
    if (
        not 0 < odd.sum() <= min(0.6 * len(beside_values), 200)
        or len(beside_values) - odd.sum() < FEWEST_ABOVE
    ):
        return
    start, block, ordinary, matches = 0, values[:0], values[~odd], {}
    for i in np.flatnonzero(odd).tolist():
        block, start = values[start:i] if i > start else block, i + 1
        matches[i] = _match(values[i], ordinary) or _match(values[i], block) or ("", 1.0)
    # A word that mostly stands beside plain values names an operator or the like.
    hits = Counter(beside_values[i] for i, (_, luck) in matches.items() if luck < 1)
    for i, (name, luck) in matches.items():
        word = beside_values[i]
        if word in wordy and counts[word] >= max(1.5 * hits[word], 2):
            continue
        label, index = shown(beside_values[i]), sample.indices[i]
        # A word of its own at the foot of a column of numbers is a strong sign by itself.
        at_foot = beside_values[i] in wordy and commonest not in wordy and odd[i:].all()
        if luck < POSSIBLE or (name and at_foot and (ordinary == values[i]).sum() < 2):
            is_plain = at_foot or commonest not in breaks or luck < PLAIN
            what = (
                f"{label} marks"
                if beside_values[i] in wordy
                else "this row has no label, and holds"
            )
            yield Suspect(index, f"{what} the {name} of the other values", bool(is_plain))
        elif at_foot and counts[beside_values[i]] == 1:
            yield Suspect(index, f"the label {label} is unlike those above it", False)


def _last_rows(
    table: Grid, samples: Sequence[SampleCells], values: Sequence[Array]
) -> Iterator[Suspect]:
    """A block at the end of a sample that opens with a statistic of the values above it."""
    blocks = [_last_block(table, *pair) for pair in zip(samples, values, strict=True)]
    # The same in several samples is that much less likely to be luck.
    luck = math.prod(block[0] for block in blocks if block)
    for sample, block in zip(samples, blocks, strict=True):
        if block and luck < POSSIBLE and block[0] < 1:
            _, first, name = block
            cause = f"{shown(sample.cells[first])} is the {name} of the values above it"
            # A summary of one column is seldom in the last row of another's measurements.
            alone = any(
                not theirs and other.indices[-1] == sample.indices[-1]
                for other, theirs in zip(samples, blocks, strict=True)
            )
            is_plain = luck * (10 if alone else 1) < PLAIN
            yield from (Suspect(index, cause, is_plain) for index in sample.indices[first:])


def _last_block(table: Grid, sample: SampleCells, values: Array) -> tuple[float, int, str] | None:
    """The chance of the likeliest block, where it starts, and the statistic that opens it."""
    found = []
    for first in range(max(len(values) - LONGEST_BLOCK, FEWEST_ABOVE), len(values)):
        if opening := _match(values[first], values[:first]):
            rest = [_match(value, values[:first]) for value in values[first + 1 :]]
            # A row that matches nothing may be a limit or a basis value, but counts against.
            luck = opening[1] * math.prod(match[1] if match else 50 for match in rest)
            top, above, row = (table.row_numbers[sample.indices[i]] for i in (0, first - 1, first))
            is_set_apart = row > above + 1 and above - top == first - 1
            found.append((luck / (1000 if is_set_apart and luck < 1 else 1), first, opening[0]))
    return min((block for block in found if block[0] <= 1), default=None)
