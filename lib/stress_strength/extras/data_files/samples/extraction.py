"""From a table to its samples, with every column and row either used or accounted for."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from stress_strength.arrays import Array
from stress_strength.extras.data_files.doubts import gravest_first
from stress_strength.extras.data_files.leftovers.batches import with_batches
from stress_strength.extras.data_files.leftovers.beside import (
    LeftoverColumn,
    belongs_elsewhere,
    is_own_flag,
)
from stress_strength.extras.data_files.leftovers.columns import check_columns
from stress_strength.extras.data_files.leftovers.rows import check_rows
from stress_strength.extras.data_files.leftovers.struck_out import struck_out
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.data_files.samples import units
from stress_strength.extras.data_files.samples.cells import SampleCells, long_columns
from stress_strength.extras.data_files.samples.counting import counts_in, survivors_option, tally_of
from stress_strength.extras.data_files.samples.decimal_mark import choose_decimal_mark
from stress_strength.extras.data_files.samples.filters import rows_numbered, rows_where
from stress_strength.extras.data_files.samples.flags import ONLY_RIGHT, read_flags
from stress_strength.extras.data_files.samples.labels import rows_by_label
from stress_strength.extras.data_files.samples.missing import option_for, without_codes
from stress_strength.extras.data_files.samples.options import FLAGS, Request, is_column, one_each
from stress_strength.extras.data_files.tables.grid import (
    Cell,
    Grid,
    counted,
    is_filled,
    key_of,
    shown,
    text_of,
)
from stress_strength.extras.data_files.tables.numerals import (
    Mark,
    is_missing,
    is_number,
    parse_number,
)
from stress_strength.extras.data_files.vocabulary import is_unit

_RANGE = re.compile(r"[<≤]=? *[\d.,].*|[(\[]?[\d.,]+ *(?:[-–;,]|\.\.|to) *[\d.,]+[)\]]?")


class Extraction:
    """The samples of one table. `keep` narrows its rows, and `measurements` reads them."""

    def __init__(
        self,
        table: Grid,
        requests: Sequence[Request],
        is_long: bool,
        value: str | None,
        group: str | None,
        missing: Sequence[str] = (),
        decimal: Mark | None = None,
    ) -> None:
        self.table, self.requests, self.decimal = table, list(requests), decimal
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.used: set[int] = set()
        self.group: int | None = None
        self.mark: Mark = "."
        self.rows_are_chosen = False
        if table.rows_above:
            self.notes.append(f"left out {counted(table.rows_above, 'row')} above the column names")
        self.ignored: set[int] = set()
        self._lay_out(is_long, value, group)
        valued = {*self.columns, *(c for c in self._named("censored_values") if c is not None)}
        self.table = without_codes(table, valued, missing, decimal)
        self._find_units()

    def _lay_out(self, is_long: bool, value: str | None, group: str | None) -> None:
        """Find each sample's column."""
        table, names = self.table, [request.name for request in self.requests]
        for option in self.requests[0].options:
            entries = {request.options[option] for request in self.requests} - {None}
            if is_long and len(entries) == 1:
                shared = {option: entries.pop()}
                self.requests = [r.with_options(shared) for r in self.requests]
            elif option in self.requests[0].for_all and any(map(is_column, entries)) and names[1:]:
                raise one_each(table.place, option, names)
        named = (request.column(table, key) for request in self.requests for key in request.options)
        self.used = {column for column in named if column is not None}
        if is_long:
            column, self.group = long_columns(table, names, value, group, self.used)
            self.columns = [column] * len(names)
            if value is None or group is None:
                found = f"{table.name(column)!r}, grouped by {table.name(self.group)!r}"
                self.notes.insert(0, f"values are from column {found}")
        else:
            self.columns = list(map(table.column_named, names))
        data = {*self.columns, *([] if self.group is None else [self.group])}
        for column in self.used & data:
            cause = "this cannot be both the data and its censoring flag, count or censored values"
            raise table.error(cause, column=column)
        for request in self.requests:
            said = {key for key, entry in request.options.items() if is_column(entry)}
            if "censored_count" in said and not said & {"count", "censored_values", "pass_fail"}:
                raise table.error(
                    "censored_count needs count, for the failures, or censored_values"
                )
            if len(flags := [key for key in FLAGS if key in said]) > 1:
                raise table.error(f"set {flags[0]} or {flags[1]} for {request.name!r}, not both")
            if "pass_fail" in said and (
                "censored_values" in said or {"count", "censored_count"} <= said
            ):
                raise table.error(
                    "pass_fail goes with count, for the units tried, or censored_count, for those "
                    "that survived, and with no other column"
                )
        self.used |= data

    def _find_units(self) -> None:
        table, names = self.table, [request.name for request in self.requests]
        top = units.rows_of_units(table, self.columns)
        if self.group is not None:
            labels = map(key_of, table.only(range(top)).cells(self.group))
            top = next((i for i, key in enumerate(labels) if key in map(key_of, names)), top)
        self.units = [units.unit_of(table, column, top) for column in self.columns]
        if top:
            numbers = " and ".join(map(str, table.row_numbers[:top]))
            written = ", ".join(map(repr, dict.fromkeys(filter(None, self.units))))
            self.notes.append(f"took row {numbers} for units ({written}), not for values")
            if sum(map(is_filled, table.rows[top - 1])) == 1 and not any(map(is_unit, self.units)):
                cause = f"{written} was taken for a unit; if it stands for a value, correct it."
                self.warnings.append(str(table.error(cause, top - 1)))
            self.table = table.only(range(top, len(table.rows)))

    def keep(self, rows: str | None, conditions: Mapping[str, Sequence[str]]) -> None:
        """Leave out the rows that the user does not want."""
        if rows is not None:
            self.table, note = rows_numbered(self.table, str(rows))
            self.notes.append(note)
            self.rows_are_chosen = True
        for name, values in conditions.items():
            self.used.add(self.table.column_named(name))
            self.table, note, doubts = rows_where(self.table, name, values)
            self.notes.append(note)
            self.warnings += doubts

    def ignore(self, names: Sequence[str]) -> None:
        """Take these columns for neither flags nor counts nor values."""
        self.ignored = {c for name in names for c in self.table.columns_named(name)}
        for name in (name for name in names if not self.table.columns_named(name)):
            self.table.column_named(name)  # which says what was meant

    def measurements(self, source: str) -> list[Measurements]:
        table, samples, decimal = self.table, self._samples(), self.decimal
        survivors = {
            i: SampleCells.within(table, samples[i].name, column, samples[i].scope, self.group)
            for i, column in enumerate(self._named("censored_values"))
            if column is not None
        }
        parts = [*samples, *survivors.values()]
        self.mark, note = (decimal, None) if decimal else choose_decimal_mark(table, parts)
        self.notes[:0] = [note] if note else []
        values, marked = zip(*map(self._numbers, parts), strict=True)
        self.warnings += check_rows(table, parts, values, self.used, self.rows_are_chosen)
        unused = self._account_for_columns(samples, values)
        found, limits = [], dict(zip(survivors, values[len(samples) :], strict=True))
        for i, (request, sample) in enumerate(zip(self.requests, samples, strict=True)):
            is_pass_fail = is_column(request.options["pass_fail"])
            if is_pass_fail:
                x, indices, censored, counts = self._tried(request, sample, values[i], marked[i])
            else:
                x, indices = values[i], sample.indices
                censored = self._flags(request, sample, marked[i])
                counts = counts_in(table, request, "count", sample, self.mark)
                if i in survivors or is_column(request.options["censored_count"]):
                    more = survivors.get(i, sample)
                    x, indices = np.append(x, limits.get(i, x)), indices + more.indices
                    censored = censored + [True] * len(more.indices)
                    option = survivors_option(table, request, sample, more)
                    counts += counts_in(table, request, option, more, self.mark)
            self._check_empty_rows(request, sample, set(indices))
            kept, rows = np.array(counts) > 0, np.array(table.row_numbers, dtype=np.int64)[indices]
            if zeros := len(set(rows) - set(rows[kept]) if not kept.all() else ()):
                self.notes += [
                    f"skipped {counted(zeros, 'row')} of {sample.name!r} with a count of 0"
                ]
            arrays = x[kept], np.array(censored, dtype=np.bool_)[kept], rows[kept]
            each = np.array(counts, dtype=np.int64)[kept]
            stated: Any = {"counts": each, "unit": self.units[i], "pass_fail": is_pass_fail}
            found.append(Measurements(sample.name, *arrays, source, **stated))
        # With a file for each side, a note must say which it is about.
        share = len(self.requests) / self.requests[0].among
        notes = tuple(f"{table.place}: " * (share < 1) + n for n in dict.fromkeys(self.notes))
        found = with_batches(table, found, unused, share)
        return [
            replace(one, notes=notes, warnings=gravest_first([*self.warnings, *one.warnings]))
            for one in found
        ]

    def _named(self, option: str) -> list[int | None]:
        return [request.column(self.table, option) for request in self.requests]

    def _samples(self) -> list[SampleCells]:
        table = self.table
        scopes: Sequence[tuple[str, Sequence[int]]]
        if self.group is None:
            scopes = [(table.name(column), range(len(table.rows))) for column in self.columns]
        else:
            cells = table.cells(self.columns[0])
            for column in set(self._named("censored_values")):
                more = [] if column is None else table.cells(column)
                cells = [
                    b if is_missing(a) else a for a, b in zip(cells, more or cells, strict=True)
                ]
            scopes, others = rows_by_label(
                table, [r.name for r in self.requests], self.group, cells
            )
            self.notes += [f"{others} values with other labels were left out"] * (others > 0)
        samples = [
            SampleCells.within(table, name, column, scope, self.group)
            for column, (name, scope) in zip(self.columns, scopes, strict=True)
        ]
        for sample in samples:
            if not sample.indices:
                raise table.error("there are no values", column=sample.column)
        return samples

    def _numbers(self, sample: SampleCells) -> tuple[Array, list[bool]]:
        """The values, and which are written as censored."""
        values, marked = [], []
        for index, cell in zip(sample.indices, sample.cells, strict=True):
            if (number := parse_number(cell, self.mark)) is None:
                cause = f"{shown(cell)} is not a number{_advice(cell, self.mark)}"
                raise self.table.error(cause, index, sample.column)
            values.append(number[0])
            marked.append(number[1])
        if len(values) < len(sample.scope):
            cells = self.table.cells(sample.column)
            marks = [text_of(cells[i]) for i in set(sample.scope) - set(sample.indices)]
            if missing := [mark for mark in marks if mark or self.group is not None]:
                written = ", ".join(
                    repr(mark) if mark else "empty" for mark in sorted(set(missing))
                )
                skipped = counted(len(missing), "missing value")
                self.notes.append(f"skipped {skipped} of {sample.name!r} ({written})")
        return np.array(values, dtype=np.float64), marked

    def _account_for_columns(
        self, samples: Sequence[SampleCells], values: Sequence[Array]
    ) -> list[list[int]]:
        """Take the flags and units that leave no doubt, and check the columns that remain.

        Each sample gets a list of those that stand beside it.
        """
        table = self.table
        free = sorted(set(range(max(map(len, table.rows)))) - self.used)
        free = [column for column in free if any(map(is_filled, table.cells(column)))]

        def beside(column: int, i: int) -> LeftoverColumn:
            return LeftoverColumn(table, column, samples[i], values[i], self.requests[i], self.mark)

        for i, (request, sample) in enumerate(zip(self.requests, samples, strict=True)):
            if not any(map(request.options.get, FLAGS)):
                certain = [c for c in free if c not in self.ignored and is_own_flag(beside(c, i))]
                if len(certain) == 1:
                    self.requests[i] = request.with_options({"censored": table.name(certain[0])})
                    self.notes += [f"censoring flags are from column {table.name(certain[0])!r}"]
                    self.used.add(certain[0])
            for column in free:
                is_near = self.group is not None or column == sample.column + 1
                if is_near and not self.units[i]:
                    self.units[i] = units.unit_in_column(table, sample, column)
                    self.used.update([column] * bool(self.units[i]))
        unused = [column for column in free if column not in self.used]
        views = {column: [beside(column, i) for i in range(len(samples))] for column in unused}
        doubts, remark = check_columns(
            [views[c][:] for c in unused if c not in self.ignored], samples
        )
        self.warnings += doubts
        self.warnings += struck_out(table, unused, sorted({i for s in samples for i in s.indices}))
        if named := [shown(table.name(column)) for column in unused]:
            named = named if len(named) <= 50 else [*named[:12], f"and {len(named) - 12} more"]
            self.notes.append(
                f"did not use column{'s' * (len(unused) > 1)} {', '.join(named)}{remark}"
            )
        return [
            [column for column in unused if not belongs_elsewhere(views[column][i], samples)]
            for i in range(len(samples))
        ]

    def _tried(
        self, request: Request, sample: SampleCells, loads: Array, marked: list[bool]
    ) -> tuple[Array, list[int], list[bool], list[int]]:
        """A pass-fail test's loads, their rows, whether each was survived, and by how many."""
        counts = counts_in(self.table, request, "count", sample, self.mark)
        if not (tally := tally_of(self.table, request, sample, loads, counts, self.mark)):
            return loads, sample.indices, self._flags(request, sample, marked), counts
        self.notes.append(f"took {request.options['pass_fail']!r} for the number that failed")
        survived = [False] * len(loads) + [True] * len(loads)
        return np.tile(loads, 2), sample.indices * 2, survived, tally

    def _flags(self, request: Request, sample: SampleCells, marked: list[bool]) -> list[bool]:
        named = [key for key in FLAGS if is_column(request.options[key])]
        if not named:
            return marked
        name, word = request.split(self.table, named[0])
        flags, doubts = read_flags(
            self.table,
            self.table.column_named(name),
            sample.indices,
            marked,
            true_means_censored=named == ["censored"],
            true_word=word,
        )
        self.warnings += doubts
        return flags

    def _check_empty_rows(self, request: Request, sample: SampleCells, read: set[int]) -> None:
        """Warn of units that are flagged or counted but have no value."""
        for option in (*FLAGS, "count", "censored_count"):
            column = request.column(self.table, option)
            if column is None or (self.group is None and self._named(option).count(column) > 1):
                continue
            cells = self.table.cells(column)
            lost = [i for i in sample.scope if i not in read and not is_missing(cells[i])]
            if lost := [index for index in lost if key_of(cells[index]) not in ("0", "false")]:
                cause = (
                    f"there is {shown(cells[lost[0]])} but no value of {sample.name!r}, and "
                    f"{counted(len(lost), 'such row')} had to be left out. A unit that survived "
                    "needs the value that it reached."
                )
                self.warnings.append(str(self.table.error(cause, lost[0], column)))


def _advice(cell: Cell, mark: Mark) -> str:
    text = text_of(cell)
    if is_number(cell):
        return f" when the decimal mark is {mark!r}; correct it, or change the decimal setting"
    if _RANGE.fullmatch(text):
        return f"; {ONLY_RIGHT} (6+ or >6)"
    if text.startswith("="):
        return "; open the file in a spreadsheet program and save it, so that formulas are computed"
    return (
        f"; correct it, set missing if it stands for no value ({option_for([text[:60]])}), or set "
        "rows to leave its row out"
    )
