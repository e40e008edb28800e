"""Numbers as people write them, and what their points and commas can mean."""

import math
import re
from collections.abc import Sequence
from typing import Literal

from stress_strength.extras.data_files.tables.grid import Cell

Mark = Literal[".", ","]
OTHER_MARK: dict[Mark, Mark] = {".": ",", ",": "."}

# Not Unicode normalisation, which would turn 10² into 102.
_PLAIN_CHARACTERS = str.maketrans(
    "０１２３４５６７８９．，＋－＞−’\u00a0\u202f\u2009",
    "0123456789.,+->-'   ",
    "\u200b\u200e\u200f\u2060\ufeff",
)


def _number_pattern(decimal: Mark) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[ '{OTHER_MARK[decimal]}])\d{{3}}(?:(?P=group)\d{{3}})*"
    digits = rf"(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(
        rf"(?P<above>> *)?(?P<number>[+-]?(?:{digits})(?:[eE][+-]?\d+)?)(?P<plus> *\+)?", re.ASCII
    )


_NUMBER = {mark: _number_pattern(mark) for mark in OTHER_MARK}
_EITHER_WAY = re.compile(r"(?:> *)?[+-]?[1-9]\d{0,2}[.,]\d{3}(?: *\+)?", re.ASCII)
_MISSING = re.compile(
    r"[-–—*.?]{0,3}|[-–—=_]+|[#<]?n[./]?a[.>]?|nan|null|none|missing|k\.a\.|#nv|н/д", re.I
)


class Absent(str):
    """A cell that the user has said to stand for no value."""


def is_missing(cell: Cell) -> bool:
    """Whether a cell is empty, or holds a mark for no value such as NA, * or a dash."""
    return isinstance(cell, str) and (
        type(cell) is Absent or bool(_MISSING.fullmatch(cell.strip()))
    )


def plain(text: str) -> str:
    """The text without outer spaces, and with typographic digits and signs made ASCII."""
    return (text if text.isascii() else text.translate(_PLAIN_CHARACTERS)).strip()


def parse_number(cell: Cell, decimal: Mark) -> tuple[float, bool] | None:
    """A finite value and whether it is marked as right-censored, or None for anything else.

    >>> parse_number("1.234,5+", ","), parse_number("nan", ".")
    ((1234.5, True), None)
    """
    if not isinstance(cell, str):
        return (cell, False) if math.isfinite(cell) else None
    match = _NUMBER[decimal].fullmatch(plain(cell))
    if match is None:
        return None
    above, number, group, plus = match.groups()
    value = float((number.replace(group, "") if group else number).replace(",", "."))
    return (value, bool(above or plus)) if math.isfinite(value) else None


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number with one decimal mark or the other."""
    return any(parse_number(cell, mark) for mark in OTHER_MARK)


def whole_numbers(cells: Sequence[Cell], decimal: Mark) -> list[int]:
    """A column of counts, with -1 for a cell that is not a whole number.

    >>> whole_numbers(["1,200", "1.000", "3.0", "2.5"], "."), whole_numbers(["1.000", "2.000"], ".")
    ([1200, 1000, 3, -1], [1, 2])
    """
    # 1.000 is one only in a column that is written to three decimals throughout.
    has_decimals = all(str(cell).strip().endswith(f"{decimal}000") for cell in cells)

    def whole(cell: Cell) -> int:
        kind, mark = evidence(cell) or ("", decimal)
        number = parse_number(
            cell, OTHER_MARK[mark] if kind == "unclear" and not has_decimals else mark
        )
        return int(number[0]) if number and not number[1] and number[0].is_integer() else -1

    return list(map(whole, cells))


def evidence(cell: Cell) -> tuple[Literal["decimal", "grouped", "unclear"], Mark] | None:
    """What a cell shows about the decimal mark.

    1,5 is ("decimal", ","); 1.234,5 and 1.234.567 are ("grouped", ","); 1,234 is ("unclear", ",").
    """
    if not isinstance(cell, str):
        return None
    text = plain(cell)
    if "." not in text and "," not in text:
        return None
    if _EITHER_WAY.fullmatch(text):
        return "unclear", "." if "." in text else ","
    for mark, pattern in _NUMBER.items():
        if pattern.fullmatch(text):
            return "grouped" if OTHER_MARK[mark] in text else "decimal", mark
    return None
