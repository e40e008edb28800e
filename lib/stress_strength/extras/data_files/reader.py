"""Samples of measurements from text files and workbooks."""

import os
from collections.abc import Sequence
from typing import Literal

import numpy as np

from stress_strength.errors import InputError
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.data_files.samples.extraction import Extraction
from stress_strength.extras.data_files.samples.filters import Where, conditions_of
from stress_strength.extras.data_files.samples.options import (
    Columns,
    Request,
    entries_of,
    is_column,
    requests_for,
)
from stress_strength.extras.data_files.tables.finding import open_table
from stress_strength.extras.data_files.tables.grid import Grid, key_of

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
    censored_count: Columns = None,
    where: Where = None,
    rows: str | None = None,
    sheet: str | Sequence[str] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    pass_fail: Columns = None,
    missing: str | float | Sequence[str | float] | None = None,
    ignore: str | Sequence[str] | None = None,
) -> list[Measurements]:
    r"""Read samples for `fit` from a text file or an xlsx workbook.

    An option that names columns takes one for each sample, with "none" for a sample that has no
    such column. In the long layout, one serves them all. docs/data-files.md describes the layouts.

    Parameters
    ----------
    path : path, or list of them
        One file for all the samples, or one for each.
    names : list of str
        The samples: each is a column, or a label in a group column.
    value : str, optional
        In the long layout, the column of the values, if the reader cannot tell.
    group : str, optional
        In the long layout, the column of the labels, if the reader cannot tell.
    censored : str or list of str, optional
        Columns in which 1 marks a right-censored value. "state=running" also names the flag.
    observed : str or list of str, optional
        Columns in which 1 marks a failure.
    count : str or list of str, optional
        Columns of how many units each row stands for.
    censored_values : str or list of str, optional
        Columns that hold right-censored values apart from the failures.
    censored_count : str or list of str, optional
        Columns of how many units were censored: at the `censored_values` if those are given, and
        otherwise at the row's own value.
    where : dict, str or list of str, optional
        Keep only the rows with these entries, as in ``{"test": "tension"}`` or "test=tension".
    rows : str, optional
        Keep only these rows, as in "2-11,15". They are numbered as in an editor or spreadsheet.
    sheet : str or list of str, optional
        One sheet of a workbook for all the samples, or one for each.
    decimal : {".", ","}, optional
        The decimal mark, if the numbers leave it in doubt.
    encoding : str, optional
        That of a text file, such as "cp1251", if its words look garbled.
    pass_fail : str or list of str, optional
        Columns of the results of a pass-fail test, whose values are the loads that were tried.
        1 or "failed" marks a failure. With `count`, a column may also say how many failed.
    missing : str, float or list of them, optional
        Numbers or words that stand for no value, such as 999 or "MM".
    ignore : str or list of str, optional
        Columns that are no flags, counts or values, however much they look it.

    Returns
    -------
    list of Measurements
        One for each name. Read their `notes` and `warnings`.

    Raises
    ------
    InputError
        If the file could be misread. It names the row or column, the cause and the remedy.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "parts.csv")
    ...     _ = path.write_text("strength,stress\n441.6,410.5\n485.4,403.8\n>500,\n")
    ...     strength, stress = read_measurements(path, ["strength", "stress"])
    >>> strength.values.tolist(), strength.censored.tolist(), stress.units
    ([441.6, 485.4, 500.0], [False, False, True], 2)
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
    options |= {"count": count, "censored_count": censored_count, "pass_fail": pass_fail}
    requests = requests_for(source, names, **options)
    codes = [str(code) for code in np.ravel(np.array(missing, dtype=object)) if code is not None]
    by_place: dict[tuple[str, str | None], list[Request]] = {}
    for i, request in enumerate(requests):
        by_place.setdefault((paths[i % len(paths)], sheets[i % len(sheets)]), []).append(request)
    columns, conditions = [name for name in (value, group) if name], conditions_of(where)
    tables = []
    for place, requested in by_place.items():
        named = [
            e.replace("=", " ") for r in requested for e in r.options.values() if e and is_column(e)
        ]
        named += [word for name, values in conditions.items() for word in (name, *values)]
        wanted = [request.name for request in requested]
        tables.append(open_table(*place, wanted, columns, named, encoding))

    def is_for(table: Grid, name: str) -> bool:
        """What is said once of several tables is for those that have such a column."""
        return bool(table.columns_named(name)) or not any(t.columns_named(name) for t, _ in tables)

    found: dict[int, Measurements] = {}
    for ((file, _), requested), (table, is_long) in zip(by_place.items(), tables, strict=True):
        requested = [
            r.with_options({k: None for k in r.for_all if not is_for(table, r.split(table, k)[0])})
            for r in requested
        ]
        extraction = Extraction(table, requested, is_long, value, group, codes, decimal)
        extraction.ignore([name for name in entries_of(ignore) if name and is_for(table, name)])
        extraction.keep(rows, {name: v for name, v in conditions.items() if is_for(table, name)})
        found |= zip((r.place for r in requested), extraction.measurements(file), strict=True)
    return [found[place] for place in range(len(names))]
