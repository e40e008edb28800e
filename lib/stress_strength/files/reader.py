"""Samples of measurements from text files and workbooks."""

import os
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Literal

from stress_strength.errors import InputError
from stress_strength.files.delimited import check_row_lengths, decode_table, read_delimited
from stress_strength.files.grid import MAX_FILE_BYTES, Grid, key_of
from stress_strength.files.reading import Reading
from stress_strength.files.request import (
    Columns,
    Request,
    Where,
    conditions_of,
    is_column,
    requests_for,
)
from stress_strength.files.samples import find_table, not_found
from stress_strength.files.spaced import read_spaced
from stress_strength.files.text import read_bytes
from stress_strength.files.workbook import is_workbook, read_sheets
from stress_strength.inference.measurements import Measurements

File = str | os.PathLike[str]


def read_measurements(
    path: File | Sequence[File],
    names: Sequence[str],
    *,
    value: str | None = None,
    group: str | None = None,
    censored: Columns = None,
    observed: Columns = None,
    count: Columns = None,
    censored_values: Columns = None,
    where: Where = None,
    rows: str | None = None,
    sheet: str | Sequence[str] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
) -> list[Measurements]:
    """One sample for each of `names`, which are columns or labels in a group column.

    `path` and `sheet` are each one for all the samples, or a list with one for each.
    docs/data-files.md describes the layouts, the options and what is refused.
    """
    names = [names] if isinstance(names, str) else names
    paths = [os.fspath(one) for one in ([path] if isinstance(path, str | os.PathLike) else path)]
    sheets = [sheet] if sheet is None or isinstance(sheet, str) else list(sheet)
    source = " and ".join(dict.fromkeys(paths))
    if decimal not in (None, ".", ","):
        raise InputError(f"{source}: set decimal to '.' or ',', not {decimal!r}")
    if not names or not all(map(key_of, names)):
        raise InputError(f"{source}: give the name of each column or group to read")
    if not {len(paths), len(sheets)} <= {1, len(names)}:
        raise InputError(f"{source}: give one file and sheet in all, or one for each sample")
    options = {"censored": censored, "observed": observed, "censored_values": censored_values}
    by_place: dict[tuple[str, str | None], list[Request]] = {}
    for i, request in enumerate(requests_for(source, names, count=count, **options)):
        by_place.setdefault((paths[i % len(paths)], sheets[i % len(sheets)]), []).append(request)
    columns, conditions = [name for name in (value, group) if name], conditions_of(where)
    tables = [
        _table(*place, own, columns, [*conditions], encoding) for place, own in by_place.items()
    ]

    def is_for(table: Grid, name: str) -> bool:
        """What is said once of several tables is for those that have such a column."""
        return bool(table.columns_named(name)) or not any(t.columns_named(name) for t, _ in tables)

    found: dict[int, Measurements] = {}
    for (file, _), (table, is_long) in zip(by_place, tables, strict=True):
        requests = [
            replace(
                one,
                options={
                    key: entry
                    if key not in one.for_all or is_for(table, one.split(table, key)[0])
                    else None
                    for key, entry in one.options.items()
                },
            )
            for one in by_place[file, _]
        ]
        reading = Reading(table, requests)
        reading.lay_out(is_long, value, group)
        reading.keep(rows, {name: v for name, v in conditions.items() if is_for(table, name)})
        places = (one.place for one in requests)
        found |= zip(places, reading.measurements(file, decimal), strict=True)
    return [found[place] for place in range(len(names))]


def _table(
    source: str,
    sheet: str | None,
    requests: Sequence[Request],
    columns: Sequence[str],
    filters: Sequence[str],
    encoding: str | None,
) -> tuple[Grid, bool]:
    """The one table in a file that has the samples, and whether its layout is long."""
    names = [request.name for request in requests]
    if len(set(map(key_of, names))) < len(set(names)):
        raise InputError(
            f"{source}: {', '.join(map(repr, names))} cannot be told apart, because letter case "
            "and spaces do not count; rename one in the file"
        )
    data = read_bytes(Path(source), limit=MAX_FILE_BYTES)
    if is_workbook(data):
        grids = dict(read_sheets(data, source, sheet))
        found = {name: t for name, grid in grids.items() if (t := find_table(grid, names, columns))}
    elif sheet is not None:
        raise InputError(f"{source}: this is a text file, which has no sheets; do not set sheet")
    else:
        named = [
            e.split("=")[0] for r in requests for e in r.options.values() if e and is_column(e)
        ]
        text = decode_table(data, source, [*names, *columns, *named, *filters], encoding)
        grids = {"": read_delimited(text, source, columns or names)}
        splits = chain(grids.values(), read_spaced(text, source, columns or names))
        first = next(filter(None, (find_table(grid, names, columns) for grid in splits)), None)
        found = {"": first} if first else {}
    if len(found) == 1:
        ((table, is_long),) = found.values()
        check_row_lengths(table)
        return table, is_long
    if found:
        raise InputError(
            f"{source}: several sheets have these samples; set sheet to one of "
            f"{', '.join(map(repr, found))}"
        )
    filled = [grid for grid in grids.values() if grid.rows]
    if not filled:
        raise InputError(f"{source}: the file is empty")
    error = not_found(max(filled, key=lambda grid: len(grid.rows)), names, columns)
    if len(filled) > 1:
        raise InputError(
            f"{error} (none of the sheets {', '.join(map(repr, grids))} has them all; if each side "
            "has its own, set sheet to the strength's and then the stress's)"
        )
    raise error
