"""The user's own codes for no value, such as 999 or MM."""

import shlex
from collections.abc import Iterable, Sequence
from dataclasses import replace

from stress_strength.extras.data_files.tables.grid import Cell, Grid, key_of, text_of
from stress_strength.extras.data_files.tables.numerals import Absent, Mark, evidence, parse_number


def without_codes(
    table: Grid, columns: Iterable[int], codes: Sequence[str], decimal: Mark | None
) -> Grid:
    """The table in which each cell of these columns that holds a code counts as missing."""
    words = set(map(key_of, codes))
    numbers = {_number(code, None) for code in codes} - {None}
    rows = list(table.rows)
    for column in columns if codes else ():
        cells = table.cells(column)
        coded = {c for c in set(cells) if key_of(c) in words or _number(c, decimal) in numbers}
        for index in (index for index, cell in enumerate(cells) if cell in coded):
            row = rows[index]
            rows[index] = (*row[:column], Absent(text_of(cells[index])), *row[column + 1 :])
    return replace(table, rows=rows)


def _number(cell: Cell, decimal: Mark | None) -> tuple[float, bool] | None:
    return parse_number(cell, decimal or (evidence(cell) or ("", "."))[1])


def option_for(codes: Sequence[str]) -> str:
    """As the command takes it, where a word that starts with a dash needs an equals sign."""
    if any(code.startswith("-") for code in codes):
        return shlex.join(f"--missing={code}" for code in codes)
    return shlex.join(["--missing", *codes])
