"""The columns that no option names: whether leaving one out could change the answer.

Contents decide. A name only tips the balance, so a file in any language is judged alike.
"""

import shlex
from collections.abc import Iterable, Sequence

from stress_strength.errors import InputError
from stress_strength.extras.data_files.doubts import Doubt, Effect, in_brief
from stress_strength.extras.data_files.leftovers.beside import (
    LeftoverColumn,
    Suspicion,
    belongs_elsewhere,
)
from stress_strength.extras.data_files.leftovers.counts import (
    as_count,
    as_count_of_survivors,
    as_tally,
)
from stress_strength.extras.data_files.leftovers.survivors import (
    as_censored_values,
    as_flag,
    as_interval,
)
from stress_strength.extras.data_files.samples.cells import SampleCells
from stress_strength.extras.data_files.samples.options import FLAGS
from stress_strength.extras.data_files.tables.grid import shown


def check_columns(
    columns: Iterable[list[LeftoverColumn]], samples: Sequence[SampleCells]
) -> tuple[list[str], str]:
    """Stop at the columns that plainly matter, or else give one warning of those that may.

    The faintest doubts only become a remark, for the note that lists the unused columns.
    """
    found = []
    for views in columns:
        # A column most often follows the sample that it belongs to.
        views.sort(key=lambda view: (view.sample.column > view.column, -view.sample.column))
        doubts = filter(None, (_suspicion(view, samples) for view in views))
        if doubt := max(doubts, key=_gravity, default=None):
            found.append((views[0], doubt))
    if plain := [pair for pair in found if pair[1].is_plain]:
        raise _in_one_message(plain)
    likely = [pair for pair in found if not pair[1].is_faint]
    faint = [shown(view.table.name(view.column)) for view, doubt in found if doubt.is_faint]
    remark = f" (should {in_brief(faint)} mark survivors or count units, set censored or count)"
    warnings = [Doubt.of(f"{_in_one_message(likely)}.", Effect.GUESS)] if likely else []
    return [*warnings], remark * bool(faint)


def _gravity(doubt: Suspicion) -> tuple[bool, bool]:
    return doubt.is_plain, not doubt.is_faint


def _in_one_message(found: Sequence[tuple[LeftoverColumn, Suspicion]]) -> InputError:
    (first, doubt), table = found[0], found[0][0].table
    if len(found) == 1:
        return table.error(doubt.cause, column=first.column)
    names = [table.name(view.column) for view, _ in found]
    each = [
        f"{shown(name)} {'looks like' if one.is_plain else 'may be'} {one.kind}"
        + f" ({one.option})" * bool(one.option and one.is_plain)
        for name, (_, one) in zip(names, found, strict=True)
    ]
    return table.error(
        f"of the unused columns, {in_brief(each, most=20)}. Name any that is so; to pass over them "
        f"all, set ignore ({shlex.join(['--ignore', *names])})"
    )


def _suspicion(beside: LeftoverColumn, others: Sequence[SampleCells]) -> Suspicion | None:
    """The gravest doubt about leaving out a column; `others` are the table's other samples."""
    if not beside.filled and "*" not in beside.labels:
        return None
    said = {option for option, entry in beside.request.options.items() if entry}
    found: list[Suspicion] = []
    if not belongs_elsewhere(beside, others):
        if not said & {*FLAGS}:
            found += [*as_interval(beside), *as_flag(beside)]
        if "count" not in said and not ("pass_fail" in said and "censored_count" in said):
            found += as_count(beside)
        elif "censored_count" not in said:
            found += as_count_of_survivors(beside)
        if "pass_fail" not in said:
            found += as_tally(beside)
    if not said & {"censored_values", "censored_count"}:
        found += as_censored_values(beside, others, is_settled="censored" in said)
    return max(found, key=_gravity, default=None)
