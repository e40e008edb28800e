"""The cells of a text file or a worksheet, and how names in them are compared."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from stress_strength.core.names import caseless
from stress_strength.errors import InputError, suggestion

MAX_FILE_BYTES = 100_000_000
MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000
HEADER_SEARCH_ROWS = 200

# A float is a number that a workbook stores as such, so it has no decimal mark to interpret.
Cell = str | float
Row = Sequence[Cell]

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
_RULE = re.compile(r"[\s\-–—─━═=_~+|:┼]{4,}")
_WHOLE_NUMBER = re.compile(r"([0-9]+)[.,]0{1,2}")


def text_of(cell: Cell) -> str:
    """A cell as the user sees it."""
    return cell.strip() if isinstance(cell, str) else repr(cell).removesuffix(".0")


def is_filled(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(cell.strip())


def key_of(cell: Cell) -> str:
    """The form in which names are compared: no letter case, stray spaces or final full stop.

    >>> key_of(" Gauge_10mm "), key_of(10.0), key_of("10.0")
    ('gauge 10mm', '10', '10')
    """
    text = caseless(_INVISIBLE.sub("", text_of(cell)))
    text = " ".join(text.replace("_", " ").split()).removesuffix(".")
    whole = _WHOLE_NUMBER.fullmatch(text)
    return whole[1] if whole else text


def shown(cell: Cell) -> str:
    """A cell in quotes, cut to fit a message."""
    text = text_of(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def hint(name: str, cells: Iterable[Cell]) -> str:
    """A "did you mean" among the first few cells."""
    choices = list(islice((text_of(cell)[:60] for cell in cells if is_filled(cell)), 40))
    longer = [choice for choice in choices if key_of(choice).startswith(key_of(name) + " ")]
    if len(longer) == 1:
        return f"did you mean {longer[0]!r}?"
    return suggestion(name, choices) if choices else "there is nothing to choose from"


def _is_rule(row: Row) -> bool:
    return bool(_RULE.fullmatch("".join(map(text_of, row))))


@dataclass(frozen=True)
class Grid:
    """Rows that are not blank, each with its number in an editor or spreadsheet."""

    place: str
    rows: Sequence[Row]
    row_numbers: Sequence[int]
    separator: str | None = None  # None in a workbook
    header: Row = ()
    rows_above: int = 0  # a title or export details
    # Row number, then column, of each formula that sums up its own column.
    summary_formulas: frozenset[tuple[int, int]] = field(default_factory=frozenset)

    def under_header(self, index: int) -> "Grid":
        """The table whose column names are in `rows[index]`, less a rule at its head or foot."""
        below = range(index + 1, len(self.rows))
        rules = {i for i in (*below[:4], *below[-1:]) if _is_rule(self.rows[i])}
        table = self.only([i for i in below if i not in rules])
        return replace(table, header=self.rows[index], rows_above=index)

    def only(self, indices: Sequence[int]) -> "Grid":
        """The table with just these rows."""
        rows, numbers = self.rows, self.row_numbers
        return replace(
            self, rows=[rows[i] for i in indices], row_numbers=[numbers[i] for i in indices]
        )

    def cells(self, column: int) -> list[Cell]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def name(self, column: int) -> str:
        """A column's name, or a stand-in such as #3 if it has none."""
        return "".join(map(text_of, self.header[column : column + 1])) or f"#{column + 1}"

    def columns_named(self, name: str) -> list[int]:
        if re.fullmatch(r"#[1-9]\d{0,3}", name) and name not in self.header:
            return [int(name[1:]) - 1]
        return [column for column, cell in enumerate(self.header) if key_of(cell) == key_of(name)]

    def column_named(self, name: str) -> int:
        found = self.columns_named(name)
        if not found:
            raise self.error(f"there is no column {name!r}; {hint(name, self.header)}")
        if len(found) > 1:
            raise self.error(
                f"columns {found[0] + 1} and {found[1] + 1} are both named {name!r}; rename one"
            )
        return found[0]

    def error(self, cause: str, index: int | None = None, column: int | None = None) -> InputError:
        """An error about the table, or about `rows[index]` or a column of it."""
        where = [self.place]
        if index is not None:
            where.append(f"row {self.row_numbers[index]}")
        if column is not None:
            where.append(f"column {shown(self.name(column))}")
        return InputError(f"{', '.join(where)}: {cause}")
