"""A column that no option names, as it stands beside a sample."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stress_strength.arrays import Array
from stress_strength.extras.data_files import vocabulary
from stress_strength.extras.data_files.samples.cells import SampleCells
from stress_strength.extras.data_files.samples.options import Request
from stress_strength.extras.data_files.tables.grid import Cell, Grid, key_of
from stress_strength.extras.data_files.tables.header import measurement_columns
from stress_strength.extras.data_files.tables.numerals import (
    OTHER_MARK,
    Mark,
    is_missing,
    parse_number,
)
from stress_strength.extras.data_files.vocabulary import FLAG_NAME

MOST_LABELS = 20


@dataclass(frozen=True)
class LeftoverColumn:
    """One column as it stands beside one sample, whose `values` have been read."""

    table: Grid
    column: int
    sample: SampleCells
    values: Array
    request: Request
    mark: Mark

    @cached_property
    def name(self) -> str:
        return key_of(self.table.name(self.column))

    @cached_property
    def all_cells(self) -> list[Cell]:
        return self.table.cells(self.column)

    @cached_property
    def filled(self) -> list[int]:
        blank = {cell for cell in set(self.all_cells) if is_missing(cell)}
        return [index for index in self.sample.scope if self.all_cells[index] not in blank]

    @cached_property
    def labels(self) -> list[str]:
        """What stands beside each value, or nothing if the column has too many kinds of entry."""
        cells = [self.all_cells[index] for index in self.sample.indices]
        if len(distinct := set(cells)) > max(
            MOST_LABELS, 1000 * bool(np.isnan(self.numbers).any())
        ):
            return []
        keys = {cell: "" if is_missing(cell) and cell != "*" else key_of(cell) for cell in distinct}
        return [keys[cell] for cell in cells]

    @cached_property
    def numbers(self) -> Array:
        """The numbers in the filled rows, or one NaN if any cell holds something else."""
        found = []
        for cell in map(self.all_cells.__getitem__, self.filled):
            number = parse_number(cell, self.mark) or parse_number(cell, OTHER_MARK[self.mark])
            if number is None:
                return np.array([np.nan])
            found.append(number[0])
        return np.array(found)

    @cached_property
    def row_for_row(self) -> Array | None:
        """The number beside each value, if each has one."""
        if np.isnan(self.numbers).any() or not set(self.sample.indices) <= set(self.filled):
            return None
        return self.numbers[np.searchsorted(self.filled, self.sample.indices)]

    def option(self, name: str, word: str = "") -> str:
        entry = self.table.name(self.column) + (word and f"={word}")
        return self.request.spelling(name, entry, is_long=self.sample.group_column is not None)


@dataclass(frozen=True)
class Suspicion:
    """What a column looks like, and the options that settle it either way."""

    cause: str
    is_plain: bool
    kind: str  # in a few words, for a message about several columns
    option: str = ""  # the one that would use it
    is_faint: bool = False  # many a harmless column looks so too


def _flag_owner(name: str) -> tuple[str, bool]:
    """The column that a flag's name refers to, and whether true surely means censored."""
    certain = vocabulary.CERTAIN_NAME.search(name)
    word = certain or FLAG_NAME.search(name)
    rest = name[: word.start()] + name[word.end() :] if word else ""
    return rest.strip(" -.:?()[]"), bool(certain)


def is_own_flag(beside: LeftoverColumn) -> bool:
    """Whether the column's name leaves no doubt that true marks this sample's censored values."""
    table, sample = beside.table, beside.sample
    owner, certain = _flag_owner(beside.name)
    if not certain or not beside.filled or holds_values(beside):
        return False
    if owner:
        return owner == key_of(table.name(sample.column))
    return sample.group_column is not None or set(measurement_columns(table)) <= {sample.column}


def holds_values(beside: LeftoverColumn) -> bool:
    return bool(np.isfinite(beside.numbers).all() and not np.isin(beside.numbers, (0, 1, 2)).all())


def belongs_elsewhere(beside: LeftoverColumn, others: Sequence[SampleCells]) -> bool:
    """Whether the column goes with another one, by its name or by the rows that it fills."""
    table, sample_cells = beside.table, beside.sample
    if sample_cells.group_column is not None:
        return False
    words = f" {' '.join(re.findall(r'[^ ()-]+', beside.name))} "
    named = {c for c, cell in enumerate(table.header) if f" {key_of(cell)} " in words}
    named.discard(beside.column)
    if named and named & set(measurement_columns(table)):
        return sample_cells.column not in named
    if beside.filled == sample_cells.indices:
        return False
    left = (
        [SampleCells.within(table, "", beside.column - 1, sample_cells.scope, None)]
        if beside.column
        else []
    )
    return any(
        beside.filled == other.indices and other.column in measurement_columns(table)
        for other in [*others, *left]
    )
