"""The options that name a column for each sample: its flags, counts and censored values."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from stress_strength.errors import InputError
from stress_strength.extras.data_files.tables.grid import Grid, key_of

Columns = Sequence[str | None] | str | None
FLAGS = ("censored", "observed", "pass_fail")
_NO_COLUMN = ("none", "-")


def entries_of(option: Columns) -> list[str | None]:
    return [option] if isinstance(option, str) else list(option or ())


def is_column(entry: str | None) -> bool:
    return entry is not None and key_of(entry) not in ("", *_NO_COLUMN)


@dataclass(frozen=True)
class Request:
    """One sample. An option is a column's name, "none", or None if the user has not said."""

    name: str
    place: int
    among: int
    options: Mapping[str, str | None]
    for_all: frozenset[str]  # the options that were given once, for every sample

    def column(self, table: Grid, option: str) -> int | None:
        entry = self.options[option]
        return table.column_named(self.split(table, option)[0]) if is_column(entry) else None

    def split(self, table: Grid, option: str) -> tuple[str, str | None]:
        """The column's name, and the flag in an entry such as 'state=running'."""
        entry = self.options[option] or ""
        if option not in FLAGS or "=" not in entry or table.columns_named(entry):
            return entry, None
        name, _, word = entry.rpartition("=")
        return name, word

    def with_options(self, changes: Mapping[str, str | None]) -> "Request":
        return replace(self, options={**self.options, **changes})

    def spelling(self, option: str, entry: str, *, is_long: bool) -> str:
        """The option on the command line, for this sample alone."""
        entries = [entry if i == self.place else "none" for i in range(self.among)]
        return f"--{option.replace('_', '-')} {shlex.join([entry] if is_long else entries)}"


def requests_for(source: str, names: Sequence[str], **options: Columns) -> list[Request]:
    given = {option: entries_of(value) for option, value in options.items()}
    for_all = frozenset(option for option in given if len(given[option]) != len(names))
    for option in for_all:
        distinct = {key_of(entry): entry for entry in given[option] if entry}
        if len(distinct) > 1:
            raise one_each(source, option, names)
        given[option] = [next(iter(distinct.values()), None)] * len(names)
    return [
        Request(name, i, len(names), {option: given[option][i] for option in given}, for_all)
        for i, name in enumerate(names)
    ]


def one_each(source: str, option: str, names: Sequence[str]) -> InputError:
    return InputError(
        f"{source}: set {option} to one column for each of {', '.join(map(repr, names))}, in that "
        "order, with 'none' for a sample that has no such column"
    )
