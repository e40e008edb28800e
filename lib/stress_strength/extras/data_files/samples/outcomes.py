"""The results of a pass-fail test: a flag for each row, or the number that failed at each load."""

from collections.abc import Sequence

from stress_strength.extras.data_files.tables.grid import Grid, key_of, shown
from stress_strength.extras.data_files.tables.numerals import Mark, is_missing, whole_numbers


def numbers_failed(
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


def check_flags_are_not_numbers(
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
