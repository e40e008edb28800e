"""Rows whose number is struck out, as testing machines mark a specimen that is not to count."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from stress_strength.extras.data_files.doubts import Doubt, Effect, in_brief
from stress_strength.extras.data_files.samples.filters import rows_without
from stress_strength.extras.data_files.tables.grid import Grid, shown, text_of

_DIGITS = re.compile(r"\d+")
# What may stand around the number: a cross, a star, brackets or a word. 5a and 5b are retests.
_MARK = re.compile(r"[xх×✗✘*#!?~/()\[\]\u0336-]+|\W*[^\W\d]{3,}[^\d]*", re.IGNORECASE)


def struck_out(table: Grid, columns: Iterable[int], indices: Sequence[int]) -> Iterator[Doubt]:
    """Among the rows that were read, by any of the `columns` that numbers them."""
    for column in columns:
        cells = table.cells(column)
        texts = {index: text_of(cells[index]) for index in indices}
        if 2 * len(set(texts.values())) <= len(texts):
            continue
        shapes = {index: _DIGITS.sub("0", text) for index, text in texts.items()}
        often = Counter(shapes.values())
        usual = min(often, key=lambda shape: (3 * often[shape] < len(shapes), len(shape)))
        if not usual.endswith("0") or usual.endswith((".0", ",0")) or often[usual] < 3:
            continue
        marked = {shape for shape in often if _is_marked(shape, usual)}
        if struck := [index for index, shape in shapes.items() if shape in marked]:
            labels, several = in_brief(shown(cells[index]) for index in struck), len(struck) > 1
            cause = (
                f"{labels} look{'s' * (not several)} struck out, yet "
                f"{'their rows were' if several else 'its row was'} read. If so, set rows to leave "
                f"{'them' if several else 'it'} out (--rows {rows_without(table, struck)})."
            )
            rows = [table.row_numbers[index] for index in struck]
            yield Doubt.of(table.error(cause, struck[0]), Effect.ROWS, rows)


def _is_marked(shape: str, usual: str) -> bool:
    before, found, after = shape.partition(usual)
    mark = (before + after).replace(" ", "")
    return bool(found and mark != "-" and _MARK.fullmatch(mark))
