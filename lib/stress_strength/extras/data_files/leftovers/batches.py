"""Label columns whose groups differ, so that the pooled values are not independent.

The test is an analysis of variance on normal scores. The columns share its level equally.

The scores: van der Waerden (1952), Order tests for the two-sample problem and their power,
    Indagationes Mathematicae 14, 453-458.
"""

import re
import shlex
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import special

from stress_strength.arrays import Array
from stress_strength.extras.data_files.doubts import Doubt, Effect, in_brief
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.data_files.scores import (
    is_sorted,
    may_be_chance,
    normal_scores,
    outcome_scores,
)
from stress_strength.extras.data_files.tables.grid import Cell, Grid, key_of, shown, text_of
from stress_strength.extras.data_files.tables.numerals import is_missing, is_number, parse_number

SIGNIFICANCE = 0.05
# A column of numbers with more kinds than this is a measurement, unless it comes in blocks.
MOST_NUMBERED = 20
_SERIAL = re.compile(r"(.*[^\d.,]|.*\D\.)\d+")


@dataclass(frozen=True)
class Split:
    """One sample, by the labels of one column."""

    sample: int
    column: int
    groups: Array
    example: str  # a label that `where` would take, if there is one
    p_value: float


def with_batches(
    table: Grid, samples: Sequence[Measurements], columns: Sequence[Iterable[int]], share: float
) -> list[Measurements]:
    """Mark the samples whose `columns` split them. This table has a `share` of all the samples."""
    splits = [
        split
        for i, sample in enumerate(samples)
        for column in columns[i]
        if (split := _split(table, i, sample, column))
    ]
    differing = [one for one in splits if one.p_value * len(splits) < SIGNIFICANCE * share]
    differing.sort(key=lambda one: one.p_value)
    if not differing:
        return list(samples)
    first, clearest = differing[0], {one.sample: one.groups for one in reversed(differing)}
    names = in_brief(dict.fromkeys(shown(table.name(one.column)) for one in differing))
    split_samples = in_brief(repr(samples[i].name) for i in sorted(clearest))
    only_one = shlex.quote(f"{table.name(first.column)}={first.example}")
    is_open = not samples[first.sample].censored.any()
    may_be_flag = is_open and len(set(first.groups)) == 2 and may_be_chance(first.groups)
    doubt = Doubt.of(
        f"{table.place}: the values of {split_samples} differ between the groups of {names} "
        f"(p = {max(min(first.p_value * len(splits) / share, 1), 1e-16):.1g}). They were pooled as "
        "if independent, so the bound is too hopeful, and it gives no basis value. For batches, or "
        "repeated tests of a specimen, use the ANOVA method of the composites handbook CMH-17, "
        "which the R package cmstatr offers."
        + f" To use one group alone, set where (--where {only_one})." * bool(first.example)
        + " It may be a censoring flag instead; if so, set censored to COLUMN=FLAG." * may_be_flag,
        Effect.DEPENDENCE,
    )
    return [
        replace(one, batches=clearest.get(i), warnings=(*one.warnings, doubt))
        for i, one in enumerate(samples)
    ]


def _split(table: Grid, place: int, sample: Measurements, column: int) -> Split | None:
    cells = table.cells(column)
    beside = [cells[i] for i in np.searchsorted(table.row_numbers, sample.rows)]
    if (labels := _labels(beside, sample.units)) is None:
        return None
    if is_sorted(sample.values) and _are_sorted_values(beside):
        return None
    _, first, groups = np.unique(labels, return_index=True, return_inverse=True)
    counts = sample.counts.astype(float)
    if sample.pass_fail:
        scores = outcome_scores(sample.values, ~sample.censored, counts)
    else:
        scores = normal_scores(sample.values, counts)
    sizes = np.bincount(groups, counts)
    means = np.bincount(groups, counts * scores) / sizes
    within = counts @ (scores - means[groups]) ** 2
    # A column that only restates the values, as their class or in another unit, is no batch.
    if len(sizes) < 2 or (sample.values == sample.values[first][groups]).all() or within < 1e-9:
        return None
    between, freedom = sizes @ (means - np.average(means, weights=sizes)) ** 2, len(sizes) - 1
    rest = sizes.sum() - len(sizes)
    p_value = special.fdtrc(freedom, rest, between / freedom / (within / rest))
    largest = first[sizes.argmax()]
    is_whole = key_of(beside[largest]) == labels[largest] and beside.count(beside[largest]) > 2
    return Split(place, column, groups, text_of(beside[largest]) * is_whole, float(p_value))


def _are_sorted_values(cells: Sequence[Cell]) -> bool:
    """Two sorted samples rise together, whatever they have to do with each other."""
    read = {cell: parse_number(cell, ".") or parse_number(cell, ",") for cell in set(cells)}
    numbers = np.array([number[0] for cell in cells if (number := read[cell])])
    kinds = np.unique(numbers)
    are_batches = len(kinds) <= MOST_NUMBERED and np.array_equal(kinds, np.arange(len(kinds)) + 1)
    return not are_batches and is_sorted(numbers)


def _labels(cells: Sequence[Cell], units: int) -> list[str] | None:
    """The group of each row, or None if the column holds no labels."""
    often = Counter(cells)
    filled = [cell for cell in often if not is_missing(cell)]
    numeric = all(map(is_number, filled[:200]))
    if not filled or (numeric and 2 * len(filled) > units):
        return None
    keys = dict.fromkeys(often, "") | {cell: key_of(cell) for cell in filled}
    labels = [keys[cell] for cell in cells]
    if all(often[cell] == 1 for cell in filled) and labels[0]:
        if 2 * len(filled) <= len(cells):  # each is written once, at the head of its block
            for i in range(1, len(labels)):
                labels[i] = labels[i] or labels[i - 1]
        elif not numeric:  # specimens that are named, B-1 and so on
            labels = [match[1] if (match := _SERIAL.fullmatch(one)) else one for one in labels]
    sizes = Counter(labels)
    if numeric:
        runs = 1 + sum(a != b for a, b in pairwise(labels))
        is_planned = runs <= 2 * len(sizes) or len(set(sizes.values())) == 1
        if not is_planned and len(sizes) > min(MOST_NUMBERED, units / 3):
            return None
    return labels if 1.5 * len(sizes) <= units else None
