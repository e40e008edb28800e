"""Finding the samples: a column each (wide), or a value column with a group column (long)."""

from collections.abc import Sequence
from dataclasses import dataclass

from stress_strength.errors import InputError
from stress_strength.files.grid import (
    HEADER_SEARCH_ROWS,
    Cell,
    Grid,
    hint,
    key_of,
    shown,
    text_of,
)
from stress_strength.files.header import header_with, likeliest_header, measurement_columns
from stress_strength.files.labels import columns_with_labels
from stress_strength.files.numerals import is_missing, is_number


@dataclass(frozen=True)
class Sample:
    """The cells of one sample that hold values, and the indices of their rows in the table."""

    name: str
    column: int
    indices: list[int]
    cells: list[Cell]
    scope: Sequence[int]  # every row that could have held one
    group_column: int | None = None

    @classmethod
    def within(
        cls, table: Grid, name: str, column: int, scope: Sequence[int], group: int | None
    ) -> "Sample":
        cells = table.cells(column)
        indices = [index for index in scope if not is_missing(cells[index])]
        return cls(name, column, indices, [cells[index] for index in indices], scope, group)


def find_table(
    grid: Grid, names: Sequence[str], columns: Sequence[str]
) -> tuple[Grid, bool] | None:
    """The table that has the samples and whether its layout is long, or None if it is not here.

    `columns` are those of the value and group columns that the user has named.
    """
    index = header_with(grid, columns or names)
    if index is not None:
        return grid.under_header(index), bool(columns)
    labelled = [] if columns else columns_with_labels(grid, names)
    if not labelled:
        return None
    wanted = set(map(key_of, names))
    labelled_data = (
        index
        for index, label in enumerate(grid.cells(labelled[0]))
        if key_of(label) in wanted and any(map(is_number, grid.rows[index]))
    )
    above = grid.only(range(next(labelled_data, 1)))
    # A labelled row whose value is faulty is not the header.
    pairs = zip(above.rows, above.cells(labelled[0]), strict=True)
    index = likeliest_header([() if key_of(label) in wanted else row for row, label in pairs])
    if index is None or len(grid.rows[index]) <= max(labelled[0], 1):
        return None
    return grid.under_header(index), True


def not_found(grid: Grid, names: Sequence[str], columns: Sequence[str]) -> InputError:
    """Why `find_table` found nothing."""
    wanted = columns or names
    start = grid.rows[:HEADER_SEARCH_ROWS]
    likeliest = likeliest_header(start)
    index = max([likeliest or 0, *range(len(start))], key=lambda i: _count_names(start[i], wanted))
    if not columns and likeliest is not None and index > likeliest:
        labels = grid.cells(_first_name_column(start[index], names))[likeliest + 1 :]
        # Above numbers, a name is a column name; among words, it is a label.
        if not any(map(is_number, labels)) and (missing := _first_missing(names, labels)):
            advice = hint(missing, dict.fromkeys(labels))
            return grid.error(f"no row has the label {missing!r}; {advice}")
    if likeliest is None and not _count_names(start[index], wanted):
        return grid.error(f"there is no row of column names; add one with {wanted[0]!r}", 0)
    missing = _first_missing(wanted, start[index])
    if missing is None:
        return grid.error(
            "the names are among numbers; set value and group, or name the columns "
            "in the first row",
            index,
        )
    advice = hint(missing, start[index])
    if not columns and not _count_names(start[index], names):
        advice += " (if it is a label in a column, set value and group)"
    if grid.separator and not "".join(map(text_of, start[index])).isascii():
        advice += " (if the names look garbled, set encoding, for example to 'cp1251')"
    return grid.error(f"there is no column {missing!r}; {advice}", index)


def _first_name_column(row: Sequence[Cell], names: Sequence[str]) -> int:
    return next(column for column, cell in enumerate(row) if _count_names([cell], names))


def _first_missing(names: Sequence[str], cells: Sequence[Cell]) -> str | None:
    present = set(map(key_of, set(cells)))
    return next((name for name in names if key_of(name) not in present), None)


def _count_names(row: Sequence[Cell], names: Sequence[str]) -> int:
    return len(set(map(key_of, row)) & set(map(key_of, names)))


def long_columns(
    table: Grid, names: Sequence[str], value: str | None, group: str | None, taken: set[int]
) -> tuple[int, int]:
    """The value column and the group column. Options have `taken` others."""
    if not table.rows:
        raise table.error("there are no values below the column names")
    if group is not None:
        group_column = table.column_named(group)
    else:
        candidates = columns_with_labels(table, names)
        group_column = _only(table, candidates, "group", f"the labels {', '.join(names)}")
    if value is not None:
        column = table.column_named(value)
    else:
        candidates = [c for c in measurement_columns(table) if c not in taken | {group_column}]
        column = _only(table, candidates, "value", "the measurements")
    if column == group_column:
        raise table.error("value and group must be different columns", column=column)
    return column, group_column


def _only(table: Grid, columns: Sequence[int], option: str, contents: str) -> int:
    if len(columns) == 1 and columns[0] < len(table.header):
        return columns[0]
    named = [table.header[column] for column in columns if column < len(table.header)]
    choices = ", ".join(map(shown, named[:20] or table.header[:20]))
    raise table.error(
        f"it is not clear which column holds {contents}; set {option} to one of {choices}"
    )
