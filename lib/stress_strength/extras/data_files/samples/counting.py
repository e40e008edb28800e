"""How many units a row stands for: by its count, or by the failures of a pass-fail test."""

from collections.abc import Sequence

from stress_strength.arrays import Array
from stress_strength.extras.data_files.measurements import MOST_UNITS
from stress_strength.extras.data_files.samples.cells import SampleCells
from stress_strength.extras.data_files.samples.options import Request, is_column
from stress_strength.extras.data_files.tables.grid import Grid, is_filled, key_of, shown
from stress_strength.extras.data_files.tables.numerals import Mark, is_missing, whole_numbers


def counts_in(
    table: Grid, request: Request, option: str, sample: SampleCells, mark: Mark
) -> list[int]:
    if (column := request.column(table, option)) is None:
        return [1] * len(sample.indices)
    cells = table.cells(column)
    # Where a row counts both its failures and its survivors, people leave a zero blank.
    counts_both = is_column(request.options["censored_count"]) and not is_column(
        request.options["censored_values"]
    )
    entries = [0.0 if counts_both and is_missing(cells[i]) else cells[i] for i in sample.indices]
    counts = whole_numbers(entries, mark)
    for index, cell, count in zip(sample.indices, entries, counts, strict=True):
        if not 0 <= count <= MOST_UNITS:
            fault = f"{shown(cell)} is not a count" if is_filled(cell) else "the count is missing"
            cause = f"{fault}; write a whole number of units, from 0 to {MOST_UNITS:,}"
            raise table.error(cause, index, column)
    return counts


def survivors_option(table: Grid, request: Request, sample: SampleCells, more: SampleCells) -> str:
    """The option that counts the censored values."""
    if request.options["censored_count"]:
        return "censored_count"
    column = request.column(table, "count")
    if column is not None and (both := set(sample.indices) & set(more.indices)):
        raise table.error(
            "it is not clear whether this counts the censored value in its row too; set "
            "censored_count to the column that does, or to 'none' if each is one unit",
            min(both),
            column,
        )
    return "count"


def tally_of(
    table: Grid, request: Request, sample: SampleCells, loads: Array, tried: list[int], mark: Mark
) -> list[int] | None:
    """Each row's failures and then each row's survivors, if a pass-fail test counts them."""
    name, word = request.split(table, "pass_fail")
    if is_column(request.options["censored_count"]):
        failed_and_not = ("pass_fail", "censored_count")
        return [
            n for option in failed_and_not for n in counts_in(table, request, option, sample, mark)
        ]
    if word is not None:
        return None
    where = (table, table.column_named(name), sample.indices)
    if failed := _numbers_failed(*where, tried, mark):
        return failed + [n - k for n, k in zip(tried, failed, strict=True)]
    _check_flags_are_not_numbers(*where, loads.tolist(), tried)
    return None


def _numbers_failed(
    table: Grid, column: int, indices: Sequence[int], tried: Sequence[int], mark: Mark
) -> list[int] | None:
    """How many of those `tried` failed in each row, or None if the column holds flags."""
    cells = table.only(indices).cells(column)
    if max(tried) <= 1 or max(failed := whole_numbers(cells, mark)) <= 1:
        return None
    for index, cell, count, most in zip(indices, cells, failed, tried, strict=True):
        if not 0 <= count <= most:
            fault = "is missing" if is_missing(cell) else f"cannot be {shown(cell)}"
            raise table.error(f"the number that failed, of {most}, {fault}", index, column)
    return failed


def _check_flags_are_not_numbers(
    table: Grid, column: int, indices: Sequence[int], loads: Sequence[float], tried: Sequence[int]
) -> None:
    """With one row for each load, a 1 may mean that one of its units failed, or that all did."""
    keys = map(key_of, table.only(indices).cells(column))
    unclear = [i for i, key, n in zip(indices, keys, tried, strict=True) if key == "1" and n > 1]
    if unclear and len(set(loads)) == len(loads):
        raise table.error(
            "it is not clear whether one of this row's units failed, or all; write 'failed' or "
            "'survived', with a row for each result at each load",
            unclear[0],
            column,
        )
