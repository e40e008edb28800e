"""Which column, if any, says whether each sample's values are censored."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from stress_strength.errors import InputError
from stress_strength.files.flags import CENSORED_WORDS, FLAG_WORDS
from stress_strength.files.grid import Grid, key_of, shown
from stress_strength.files.header import FLAG_NAME, measurement_columns
from stress_strength.files.layout import Sample

FlagOption = Sequence[str | None] | str | None

_NO_COLUMN = ("none", "-")
_CERTAIN_NAME = re.compile(r"(?:is ?)?(?:right[ -]?)?censored")


@dataclass(frozen=True)
class FlagColumn:
    column: int
    true_means_censored: bool
    named_by_user: bool = True


def named_columns(*options: FlagOption) -> list[str]:
    """The column names in the options."""
    entries = [entry for option in options for entry in _entries(option)]
    return [entry for entry in entries if entry and key_of(entry) not in _NO_COLUMN]


def choose_flag_columns(
    table: Grid, samples: Sequence[Sample], censored: FlagOption, observed: FlagOption
) -> list[FlagColumn | None]:
    used = {table.column_named(name) for name in named_columns(censored, observed)}
    data = {column for sample in samples for column in (sample.column, sample.group_column)}
    for column in used & data:
        raise table.error("this cannot be both the data and its censoring flag", column=column)
    chosen: list[FlagColumn | None] = []
    unnamed = None
    for sample, by_censored, by_observed in zip(
        samples,
        _per_sample(table, samples, "censored", censored),
        _per_sample(table, samples, "observed", observed),
        strict=True,
    ):
        named = named_columns(by_censored, by_observed)
        if len(named) == 2:
            raise table.error(f"set censored or observed for {sample.name!r}, not both")
        if named:
            chosen.append(FlagColumn(table.column_named(named[0]), named[0] == by_censored))
        elif by_censored or by_observed:
            chosen.append(None)
        else:
            if unnamed is None:
                free = (c for c in range(len(table.header)) if c not in used | data)
                unnamed = [column for column in free if _looks_like_flag(table, column)]
            chosen.append(_detect(table, sample, unnamed))
    return chosen


def _entries(option: FlagOption) -> list[str | None]:
    return [option] if isinstance(option, str) else list(option or ())


def _per_sample(
    table: Grid, samples: Sequence[Sample], name: str, option: FlagOption
) -> list[str | None]:
    entries = _entries(option)
    given = {key_of(entry): entry for entry in entries if entry}
    is_long = samples[0].group_column is not None
    if len(entries) == len(samples) and (all(entries) or not is_long):
        return entries
    if len(given) <= 1 and (is_long or not named_columns(option)):
        return [next(iter(given.values()), None)] * len(samples)
    if is_long:
        raise table.error(f"with a group column, set {name} to one column")
    order = ", ".join(repr(sample.name) for sample in samples)
    raise table.error(
        f"set {name} to one column for each of {order}, in that order, "
        "with 'none' for a sample that has no flags"
    )


def _looks_like_flag(table: Grid, column: int) -> bool:
    name = key_of(table.header[column])
    distinct = set(table.cells(column))
    few = len(distinct) <= 20
    words = {key_of(cell) for cell in distinct} - {""} if few else set()
    if FLAG_NAME.search(name):
        if "cens" in name:
            return bool(words) or (not few and bool(_CERTAIN_NAME.search(name)))
        # A "failure load" of 1, 5 and 7 is a measurement.
        codes = {word for word in words if word[0].isdigit()}
        return bool(words & FLAG_WORDS) and codes <= {"0", "1", "2"}
    return bool(words & CENSORED_WORDS)


def _detect(table: Grid, sample: Sample, flags: Sequence[int]) -> FlagColumn | None:
    names = {key_of(cell) for column, cell in enumerate(table.header) if column not in flags}
    own_name = key_of(table.header[sample.column])
    own, general = [], []
    for column in flags:
        owner, certain = _split_name(key_of(table.header[column]))
        if owner == own_name:
            own.append((column, certain))
        elif not owner or owner not in names:
            general.append((column, certain and not owner and _is_sole_sample(table, sample)))
    candidates = own or general
    certain_columns = [column for column, certain in candidates if certain]
    if len(certain_columns) == 1:
        return FlagColumn(certain_columns[0], true_means_censored=True, named_by_user=False)
    if candidates:
        raise _unclear(table, sample, candidates[0][0])
    return None


def _split_name(name: str) -> tuple[str, bool]:
    """The column that a flag's name refers to, and whether true surely means censored."""
    certain = _CERTAIN_NAME.search(name)
    word = certain or FLAG_NAME.search(name)
    rest = name[: word.start()] + name[word.end() :] if word else ""
    return rest.strip(" -.:?()[]"), bool(certain)


def _is_sole_sample(table: Grid, sample: Sample) -> bool:
    return sample.group_column is not None or set(measurement_columns(table)) <= {sample.column}


def _unclear(table: Grid, sample: Sample, column: int) -> InputError:
    name = shown(table.header[column])
    each = "" if sample.group_column is not None else " (give one entry for each sample)"
    return table.error(
        f"this looks like a censoring flag, but its meaning for {sample.name!r} is not certain; "
        f"set censored to {name} if 1 or yes means censored, observed to {name} if it means a "
        f"failure, or censored to 'none' to ignore it{each}",
        column=column,
    )
