"""Tables whose columns are separated by spaces."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from stress_strength.errors import InputError
from stress_strength.extras.data_files.tables.grid import HEADER_SEARCH_ROWS, Grid
from stress_strength.extras.data_files.tables.header import header_with, likeliest_header
from stress_strength.extras.data_files.tables.numerals import is_number

# First with a single space as a gap, and then as part of a name such as "Load (kN)".
_CELLS = (re.compile(r'"[^"]*"|\S+'), re.compile(r'"[^"]*"|\S+(?: \S+)*'))
_RULE = re.compile(r"[\s\-–—─━═=_~+|:┼]{4,}|```.*")
Span = tuple[int, int]


def read_spaced(text: str, source: str, columns: Sequence[str]) -> Iterator[Grid]:
    """Each way to split the text at spaces that gives a header and a full row of values."""
    numbered = [
        (number, line.removeprefix("#").rjust(len(line)).expandtabs().rstrip())
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip("# \t") and not _RULE.fullmatch(line)
    ]
    numbers, lines = [number for number, _ in numbered], [line for _, line in numbered]
    for pattern in _CELLS:
        rows = [_texts(pattern.findall(line)) for line in lines[:HEADER_SEARCH_ROWS]]
        top = header_with(Grid(source, rows, numbers), columns)
        top = likeliest_header(rows) if top is None else top
        if top is None or re.search(r"\S[,;]\S|;", lines[top]):
            continue
        # R and pandas print a row's number under no name.
        firsts = [row[0] for row in rows[top + 1 :] if len(row) == len(rows[top]) + 1]
        counted = firsts in ([str(i + start) for i in range(len(firsts))] for start in (0, 1))
        header = ("",) * (counted and len(firsts) > 1) + rows[top]
        if len(header) > 1 and any(len(r) == len(header) and any(map(is_number, r)) for r in rows):
            below = _placed(lines[top + 1 :], numbers[top + 1 :], pattern, len(header), source)
            yield Grid(source, [*rows[:top], header, *below], numbers, " ")


def _texts(cells: Sequence[str]) -> tuple[str, ...]:
    return tuple(cell.strip('"') for cell in cells)


def _placed(
    lines: Sequence[str], numbers: Sequence[int], pattern: re.Pattern[str], width: int, source: str
) -> Iterator[tuple[str, ...]]:
    """The rows. Spaces do not show an empty cell, so a short row is placed by its alignment."""
    found = [[match.span() for match in pattern.finditer(line)] for line in lines]
    full = [spans for spans in found if len(spans) == width]
    reach = [
        (min(a for a, _ in places), max(b for _, b in places)) for places in zip(*full, strict=True)
    ]
    # With single spaces throughout, a leading one stands for an empty cell, not for alignment.
    aligned = any("  " in line for line in lines) and all(a[1] <= b[0] for a, b in pairwise(reach))
    for line, number, spans in zip(lines, numbers, found, strict=True):
        cells = _texts([line[a:b] for a, b in spans])
        if len(cells) < width:
            under = [
                [i for i, places in enumerate(reach) if _overlap(span, places)] for span in spans
            ]
            by_column = {
                places[0]: cell for places, cell in zip(under, cells, strict=True) if places
            }
            if line == " ".join(cells) and (len(cells) == 1 or width - 1 not in by_column):
                by_column = dict(enumerate(cells))
            elif not aligned and line.count(" ") == width - 1:
                by_column = dict(enumerate(_texts(line.split(" "))))
            elif len(by_column) < len(cells) or max(map(len, under)) > 1 or not aligned:
                raise InputError(
                    f"{source}, row {number}: {len(cells)} cells under {width} column names, and "
                    "the spaces do not show which is empty; write NA in each empty cell"
                )
            cells = tuple(by_column.get(column, "") for column in range(width))
        yield cells


def _overlap(one: Span, other: Span) -> bool:
    return one[0] < other[1] and other[0] < one[1]
