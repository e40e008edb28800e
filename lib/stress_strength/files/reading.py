"""From a table to its samples, with every column and row either used or accounted for."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from stress_strength.arrays import Array
from stress_strength.files import other_columns, units
from stress_strength.files.decimal_mark import choose_decimal_mark
from stress_strength.files.flags import ONLY_RIGHT, read_flags
from stress_strength.files.grid import Cell, Grid, counted, is_filled, key_of, shown, text_of
from stress_strength.files.labels import rows_by_label
from stress_strength.files.numerals import Mark, is_missing, is_number, parse_number, whole_number
from stress_strength.files.other_columns import Beside
from stress_strength.files.request import Request, is_column, one_each, rows_numbered, rows_where
from stress_strength.files.samples import Sample, long_columns
from stress_strength.files.summaries import suspect_rows
from stress_strength.inference.measurements import MOST_UNITS, Measurements

_RANGE = re.compile(r"[<≤]=? *[\d.,].*|[(\[]?[\d.,]+ *(?:[-–;,]|\.\.|to) *[\d.,]+[)\]]?")
MOST_NAMED = 12


class Reading:
    """Call `lay_out`, `keep` and `measurements`, in that order."""

    def __init__(self, table: Grid, requests: Sequence[Request]) -> None:
        self.table, self.requests = table, list(requests)
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.used: set[int] = set()
        self.group: int | None = None
        self.mark: Mark = "."
        self.rows_are_chosen = False
        if table.rows_above:
            self.notes.append(f"left out {counted(table.rows_above, 'row')} above the column names")

    def lay_out(self, is_long: bool, value: str | None, group: str | None) -> None:
        """Find each sample's column and unit."""
        table, names = self.table, [request.name for request in self.requests]
        for option in self.requests[0].options:
            entries = {request.options[option] for request in self.requests} - {None}
            if is_long and len(entries) == 1 and option != "censored_count":
                shared = {option: entries.pop()}
                self.requests = [replace(r, options={**r.options, **shared}) for r in self.requests]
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
        self.used |= data
        top = units.rows_of_units(table, self.columns)
        if self.group is not None:
            labels = map(key_of, table.only(range(top)).cells(self.group))
            top = next((i for i, key in enumerate(labels) if key in map(key_of, names)), top)
        self.units = [units.unit_of(table, column, top) for column in self.columns]
        if top:
            numbers = " and ".join(map(str, table.row_numbers[:top]))
            written = ", ".join(map(repr, dict.fromkeys(filter(None, self.units))))
            self.notes.append(f"took row {numbers} for units ({written}), not for values")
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

    def measurements(self, source: str, decimal: Mark | None) -> list[Measurements]:
        samples = self._samples()
        survivors = [
            None
            if column is None
            else Sample.within(self.table, s.name, column, s.scope, self.group)
            for s, column in zip(samples, self._named("censored_values"), strict=True)
        ]
        parts = [*samples, *filter(None, survivors)]
        self.mark, note = (decimal, None) if decimal else choose_decimal_mark(self.table, parts)
        self.notes[:0] = [note] if note else []
        read = [self._numbers(sample) for sample in parts]
        self._check_rows(parts, [values for values, _ in read])
        self._check_columns(samples, [values for values, _ in read[: len(samples)]])
        found, later = [], iter(read[len(samples) :])
        for i, (request, sample) in enumerate(zip(self.requests, samples, strict=True)):
            values, censored = read[i][0], self._flags(request, sample, read[i][1])
            counts, indices = (
                self._counts(request.column(self.table, "count"), sample),
                sample.indices,
            )
            if more := survivors[i]:
                values = np.append(values, next(later)[0])
                censored = censored + [True] * len(more.indices)
                counts = counts + self._counts(self._survivors_count(request, sample, more), more)
                indices = indices + more.indices
            self._check_empty_rows(request, sample, set(indices))
            kept = np.array(counts) > 0
            found.append(
                Measurements(
                    name=sample.name,
                    values=values[kept],
                    censored=np.array(censored, dtype=np.bool_)[kept],
                    rows=np.array(self.table.row_numbers, dtype=np.int64)[indices][kept],
                    counts=np.array(counts, dtype=np.int64)[kept],
                    source=source,
                    unit=self.units[i],
                )
            )
        # With a file for each side, a note must say which it is about.
        alone = self.requests[0].among == len(self.requests)
        notes = tuple(f"{self.table.place}: " * (not alone) + n for n in dict.fromkeys(self.notes))
        warnings = tuple(dict.fromkeys(self.warnings))
        return [replace(one, notes=notes, warnings=warnings) for one in found]

    def _named(self, option: str) -> list[int | None]:
        return [request.column(self.table, option) for request in self.requests]

    def _samples(self) -> list[Sample]:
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
            Sample.within(table, name, column, scope, self.group)
            for column, (name, scope) in zip(self.columns, scopes, strict=True)
        ]
        for sample in samples:
            if not sample.indices:
                raise table.error("there are no values", column=sample.column)
        return samples

    def _numbers(self, sample: Sample) -> tuple[Array, list[bool]]:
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

    def _check_rows(self, samples: Sequence[Sample], values: Sequence[Array]) -> None:
        filled = [(s, v) for s, v in zip(samples, values, strict=True) if s.indices]
        suspects = suspect_rows(self.table, *zip(*filled, strict=True), self.used)
        if not suspects:
            return
        numbers, left_out = self.table.row_numbers, {one.index for one in suspects}
        kept = np.array([i for i in range(len(numbers)) if i not in left_out])
        runs = np.split(kept, np.flatnonzero(np.diff(kept) > 1) + 1) if len(kept) else []
        without = ",".join(f"{numbers[run[0]]}-{numbers[run[-1]]}" for run in runs[:MOST_NAMED])
        first = max(suspects, key=lambda one: one.is_plain)
        advice = f"set rows to leave out summaries (--rows {without})"
        if first.is_plain and not self.rows_are_chosen:
            advice += f", or to keep every row (--rows {numbers[0]}-{numbers[-1]})"
            raise self.table.error(f"{first.cause}; {advice}", first.index)
        cause = f"{first.cause}, yet it was read as a value; if it is not one, {advice}."
        self.warnings.append(str(self.table.error(cause, first.index)))

    def _check_columns(self, samples: Sequence[Sample], values: Sequence[Array]) -> None:
        table, unused = self.table, []
        free = sorted(set(range(max(map(len, table.rows)))) - self.used)
        free = [column for column in free if any(map(is_filled, table.cells(column)))]

        def beside(column: int, i: int) -> Beside:
            return Beside(table, column, samples[i], values[i], self.requests[i], self.mark)

        for i, request in enumerate(self.requests):
            if not (request.options["censored"] or request.options["observed"]):
                certain = [c for c in free if "cens" in key_of(table.name(c))]
                certain = [c for c in certain if other_columns.is_own_flag(beside(c, i))]
                if len(certain) == 1:
                    name = table.name(certain[0])
                    self.requests[i] = replace(
                        request, options={**request.options, "censored": name}
                    )
                    self.notes += [f"censoring flags are from column {name!r}"]
                    self.used.add(certain[0])
        found = []
        for column in (column for column in free if column not in self.used):
            views = [beside(column, i) for i in range(len(samples))]
            if not sum(self._take_unit(view, i) for i, view in enumerate(views)):
                unused.append(shown(table.name(column)))
                # A column most often follows the sample that it belongs to.
                views.sort(key=lambda view: (view.sample.column > column, -view.sample.column))
                doubts = (other_columns.suspicion(view, samples) for view in views)
                if doubt := max(filter(None, doubts), key=lambda one: one.is_plain, default=None):
                    found.append((doubt, column))
        # No option would mend interval censoring, so say that before all else.
        for doubt, column in sorted(
            found, key=lambda one: (ONLY_RIGHT not in one[0].cause, -one[1])
        ):
            if doubt.is_plain:
                raise table.error(doubt.cause, column=column)
            self.warnings.append(f"{table.error(doubt.cause, column=column)}.")
        if unused:
            more = [f"and {len(unused) - MOST_NAMED} more"] * (len(unused) > 50)
            named = ", ".join([*unused[: MOST_NAMED if more else None], *more])
            self.notes.append(f"did not use column{'s' * (len(unused) > 1)} {named}")

    def _take_unit(self, beside: Beside, i: int) -> bool:
        """Whether the column gives the unit of each of the sample's values."""
        if self.group is None and beside.column != beside.sample.column + 1:
            return False
        cells = {beside.all_cells[index] for index in beside.sample.indices}
        if self.units[i] or not all(map(units.is_unit, cells)):
            return False
        written = sorted({key_of(cell): text_of(cell) for cell in cells}.values())
        # N and s are also flags, unless they stand among other units.
        if not any(len(text_of(c)) > 1 and units.is_unit(c) for c in set(beside.all_cells)):
            return False
        if len(written) > 1:
            cause = f"{beside.sample.name!r} is partly in {' and partly in '.join(written)}"
            raise self.table.error(f"{cause}; convert it to one unit", column=beside.column)
        self.units[i] = written[0]
        return True

    def _flags(self, request: Request, sample: Sample, marked: list[bool]) -> list[bool]:
        named = [key for key in ("censored", "observed") if is_column(request.options[key])]
        if len(named) == 2:
            raise self.table.error(f"set censored or observed for {sample.name!r}, not both")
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

    def _counts(self, column: int | None, sample: Sample) -> list[int]:
        if column is None:
            return [1] * len(sample.indices)
        cells, counts = self.table.cells(column), []
        for index in sample.indices:
            count = whole_number(cells[index], self.mark)
            if count is None or count > MOST_UNITS:
                fault = f"{shown(cells[index])} is not a count"
                fault = fault if is_filled(cells[index]) else "the count is missing"
                cause = f"{fault}; write a whole number of units, from 0 to {MOST_UNITS:,}"
                raise self.table.error(cause, index, column)
            counts.append(count)
        if zeros := counts.count(0):
            self.notes.append(
                f"skipped {counted(zeros, 'row')} of {sample.name!r} with a count of 0"
            )
        return counts

    def _survivors_count(self, request: Request, sample: Sample, survivors: Sample) -> int | None:
        """The column that counts the censored values."""
        if request.options["censored_count"]:
            return request.column(self.table, "censored_count")
        column = request.column(self.table, "count")
        if column is not None and (both := set(sample.indices) & set(survivors.indices)):
            raise self.table.error(
                "it is not clear whether this counts the censored value in its row too; add one "
                "more entry to count, a column or 'none', for each column of censored values",
                min(both),
                column,
            )
        return column

    def _check_empty_rows(self, request: Request, sample: Sample, read: set[int]) -> None:
        """Warn of units that are flagged or counted but have no value."""
        for option in ("censored", "observed", "count"):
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
    return "; correct it, write NA if it is missing, or set rows to leave its row out"
