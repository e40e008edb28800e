"""Leaving out the rows that the user does not want."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from stress_strength.errors import InputError
from stress_strength.extras.data_files.samples.labels import is_misspelling
from stress_strength.extras.data_files.samples.options import entries_of
from stress_strength.extras.data_files.tables.grid import (
    Grid,
    counted,
    hint,
    is_filled,
    key_of,
    shown,
)
from stress_strength.extras.data_files.tables.numerals import is_number

Where = Mapping[str, object] | Sequence[str] | str | None


def conditions_of(where: Where) -> dict[str, list[str]]:
    """The values wanted in each column, from a mapping or from texts such as 'test=tension'."""
    wanted: dict[str, list[str]] = {}
    if isinstance(where, Mapping):
        for name, value in where.items():
            wanted[str(name)] = list(
                map(str, value if isinstance(value, list | tuple) else [value])
            )
        return wanted
    for text in entries_of(where):
        name, equals, value = str(text).partition("=")
        if not equals or not name.strip():
            raise InputError(f"where: write it as COLUMN=VALUE, not {text!r}")
        spelt = next((other for other in wanted if key_of(other) == key_of(name)), name.strip())
        wanted.setdefault(spelt, []).append(value.removeprefix("=").strip())
    return wanted


def rows_where(table: Grid, name: str, values: Sequence[str]) -> tuple[Grid, str, list[str]]:
    """The rows that have one of the values in a column, with a note and any doubts."""
    column = table.column_named(name)
    cells, wanted = table.cells(column), set(map(key_of, values))
    keys = {cell: key_of(cell) for cell in dict.fromkeys(cells)}
    for value in values:
        if key_of(value) not in keys.values():
            raise table.error(f"no row has {value!r}; {hint(value, keys)}", column=column)
    kept = [index for index, cell in enumerate(cells) if keys[cell] in wanted]
    rare = [cell for cell, n in Counter(cells).items() if n <= max(len(kept) / 4, 1)]
    slips = [cell for cell in rare[:200] if keys[cell] not in wanted]
    doubts = [
        f"{shown(cell)} in column {table.name(column)!r} is almost {value!r}, and was left out."
        for cell in slips
        for value in values
        if is_misspelling(keys[cell], key_of(value))
    ]
    empty = ("" not in wanted) * sum(
        not is_filled(cell) and any(map(is_number, row))
        for cell, row in zip(cells, table.rows, strict=True)
    )
    doubt = (
        f"Column {table.name(column)!r} is empty in {counted(empty, 'row')}, which where left out. "
        "If a label stands for the rows below it, write it in each."
    )
    note = (
        f"left out {counted(len(cells) - len(kept), 'row')} in which {table.name(column)!r} is not "
        + " or ".join(map(repr, values))
    )
    return table.only(kept), note, doubts + [doubt] * (empty > 0)


def rows_without(table: Grid, indices: Iterable[int]) -> str:
    """The value of `rows` that leaves these out."""
    numbers = table.row_numbers
    kept = np.setdiff1d(np.arange(len(numbers)), [*indices])
    runs = np.split(kept, np.flatnonzero(np.diff(kept) > 1) + 1) if len(kept) else []
    return ",".join(f"{numbers[run[0]]}-{numbers[run[-1]]}" for run in runs)


def rows_numbered(table: Grid, rows: str) -> tuple[Grid, str]:
    """The rows in ranges such as '2-11,15', with a note."""
    ranges = []
    for part in re.sub(r"\s*([-–:])\s*", r"\1", rows).replace(",", " ").split():
        match = re.fullmatch(r"(\d{1,9})([-–:](\d{0,9}))?", part)
        if match is None:
            raise table.error(f"set rows to row numbers such as 2-11,15, not {rows!r}")
        ranges.append(range(int(match[1]), int((match[3] or 10**9) if match[2] else match[1]) + 1))
    kept = [i for i, number in enumerate(table.row_numbers) if any(number in r for r in ranges)]
    left_out = counted(len(table.rows) - len(kept), "row")
    return table.only(kept), f"left out {left_out} outside rows {rows}"
