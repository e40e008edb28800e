"""Samples of measurements from CSV, TSV and xlsx files."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import numpy as np

from stress_strength.errors import InputError
from stress_strength.files.decimal_mark import choose_decimal_mark
from stress_strength.files.delimited import check_row_lengths, decode_table, read_delimited
from stress_strength.files.flag_columns import (
    FlagColumn,
    FlagOption,
    choose_flag_columns,
    named_columns,
)
from stress_strength.files.flags import read_flags
from stress_strength.files.grid import MAX_FILE_BYTES, Cell, Grid, key_of, shown, text_of
from stress_strength.files.layout import Sample, find_table, long_samples, not_found, wide_samples
from stress_strength.files.numerals import Mark, is_number, parse_number
from stress_strength.files.summaries import check_labelled_summaries, check_unlabelled_summary
from stress_strength.files.text import read_bytes
from stress_strength.files.workbook import is_workbook, read_sheets
from stress_strength.inference.measurements import Measurements


def read_measurements(
    path: str | os.PathLike[str],
    names: Sequence[str],
    *,
    value: str | None = None,
    group: str | None = None,
    censored: FlagOption = None,
    observed: FlagOption = None,
    sheet: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
) -> list[Measurements]:
    """One sample for each of `names`, which are columns or labels in a group column.

    docs/data-files.md describes the layouts, the options and what is refused.
    """
    source = os.fspath(path)
    names = [names] if isinstance(names, str) else names
    _check_arguments(source, names, decimal)
    columns = [name for name in (value, group) if name is not None]
    flag_names = named_columns(censored, observed)
    data = read_bytes(Path(source), limit=MAX_FILE_BYTES)
    if is_workbook(data):
        grids = dict(read_sheets(data, source, sheet))
    elif sheet is not None:
        raise InputError(f"{source}: this is a text file, which has no sheets; do not set sheet")
    else:
        text = decode_table(data, source, [*names, *columns, *flag_names], encoding)
        grids = {"": read_delimited(text, source, columns or names)}
    table, is_long = _only_table(grids, source, names, columns)
    check_row_lengths(table)
    if is_long:
        samples = long_samples(table, names, value, group, flag_names)
    else:
        samples = wide_samples(table, names)
    check_labelled_summaries(table, samples)
    flags = choose_flag_columns(table, samples, censored, observed)
    mark, note = (decimal, None) if decimal else choose_decimal_mark(table, samples)
    return [
        _measurements(table, sample, flag, mark, source, [note] if note else [])
        for sample, flag in zip(samples, flags, strict=True)
    ]


def _check_arguments(source: str, names: Sequence[str], decimal: str | None) -> None:
    if decimal not in (None, ".", ","):
        raise InputError(f"{source}: set decimal to '.' or ',', not {decimal!r}")
    if not names or not all(map(key_of, names)):
        raise InputError(f"{source}: give the name of each column or group to read")
    if len(set(map(key_of, names))) < len(set(names)):
        raise InputError(
            f"{source}: {', '.join(map(repr, names))} cannot be told apart, because letter case "
            "and spaces do not count; rename one in the file"
        )


def _only_table(
    grids: dict[str, Grid], source: str, names: Sequence[str], columns: Sequence[str]
) -> tuple[Grid, bool]:
    found = {
        name: table for name, grid in grids.items() if (table := find_table(grid, names, columns))
    }
    if len(found) == 1:
        return next(iter(found.values()))
    if found:
        sheets = ", ".join(map(repr, found))
        raise InputError(
            f"{source}: several sheets have these samples; set sheet to one of {sheets}"
        )
    filled = [grid for grid in grids.values() if grid.rows]
    if not filled:
        raise InputError(f"{source}: the file is empty")
    error = not_found(max(filled, key=lambda grid: len(grid.rows)), names, columns)
    if len(filled) > 1:
        raise InputError(f"{error} (none of the sheets {', '.join(map(repr, grids))} has them all)")
    raise error


def _measurements(
    table: Grid, sample: Sample, flag: FlagColumn | None, mark: Mark, source: str, notes: list[str]
) -> Measurements:
    values, censored = [], []
    for index, cell in zip(sample.indices, sample.cells, strict=True):
        number = parse_number(cell, mark)
        if number is None:
            advice = _advice(cell, mark, is_first=index == 0)
            raise table.error(f"{shown(cell)} is not a number{advice}", index, sample.column)
        values.append(number[0])
        censored.append(number[1])
    check_unlabelled_summary(table, sample, values)
    if flag:
        censored = read_flags(
            table,
            flag.column,
            sample.indices,
            censored,
            true_means_censored=flag.true_means_censored,
        )
        if not flag.named_by_user:
            notes.append(f"censoring flags are from column {table.name(flag.column)!r}")
    return Measurements(
        name=sample.name,
        values=np.array(values, dtype=np.float64),
        censored=np.array(censored, dtype=np.bool_),
        rows=np.array(table.row_numbers, dtype=np.int64)[sample.indices],
        source=source,
        notes=(*sample.notes, *notes),
    )


def _advice(cell: Cell, mark: Mark, *, is_first: bool) -> str:
    text = text_of(cell)
    if is_number(cell):
        return f" when the decimal mark is {mark!r}; correct it, or change the decimal setting"
    if text.startswith(("<", "≤")):
        return "; only right-censored values (6+ or >6) are supported"
    if text.startswith("="):
        return "; open the file in a spreadsheet program and save it, so that formulas are computed"
    units = ", or delete the row if it holds units" if is_first else ""
    return f"; correct it or leave the cell empty{units}"
