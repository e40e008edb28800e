"""Unused columns that look like numbers of units."""

import re
import shlex
from collections.abc import Iterator

import numpy as np

from stress_strength.extras.data_files import vocabulary
from stress_strength.extras.data_files.leftovers.beside import (
    LeftoverColumn,
    Suspicion,
)
from stress_strength.extras.data_files.samples.options import is_column
from stress_strength.extras.data_files.scores import MOST_SET_LOADS
from stress_strength.extras.data_files.tables.grid import key_of
from stress_strength.extras.data_files.tables.numerals import (
    is_missing,
    whole_numbers,
)


def as_count(beside: LeftoverColumn) -> Iterator[Suspicion]:
    counts, values = beside.row_for_row, beside.values
    own_names = (beside.sample.name, beside.table.name(beside.sample.column))
    name = re.sub(
        "|".join(rf"\b{re.escape(key_of(word))}\b" for word in own_names), "", beside.name
    )
    name = name.strip(" -.:()[]")
    named = bool(vocabulary.COUNT_NAME.fullmatch(name))
    if counts is None and named and np.isfinite(beside.numbers).all():
        counts = beside.numbers  # people leave a count of one blank
    if counts is None or (counts < 0).any() or (counts % 1).any() or (counts == 1).all():
        return
    kinds, often = np.unique(counts, return_counts=True)
    distinct, n = len(kinds) == len(counts), len(counts)
    rising = bool((np.diff(counts) >= 0).all())
    numbering = n >= 3 and distinct and rising and np.ptp(np.diff(counts)) == 0
    if not named and (numbering or len(kinds) == 1 or vocabulary.LABEL_NAME.search(name)):
        return
    # Specimens and batches are numbered without gaps, in order or about equally often.
    like_labels = np.ptp(kinds) < len(kinds) * (2 if distinct else 1) and (
        rising or often.max() <= 2 * often.min()
    )
    steps = np.diff(values)
    turns = min((steps < 0).sum(), (steps > 0).sum())
    is_sorted = n >= 4 and turns <= (n >= 8) and (steps == 0).sum() <= n / 4
    gaps = np.diff(np.unique(values))
    is_table = is_sorted or (n >= 3 and len(gaps) == n - 1)
    on_grid = is_table and np.isclose(gaps, gaps.min()).mean() >= (0.6 if is_sorted else 0.9)
    small = kinds[0] <= 3
    # Off a grid, most counts are of one.
    tallied = kinds[often.argmax()] == 1 and often.max() >= n / 3
    is_plain = (
        (named and not (numbering and n > 4))
        or (
            bool(vocabulary.PERHAPS_COUNT_NAME.fullmatch(name))
            and small
            and not (like_labels and distinct)
        )
        or (on_grid and not like_labels and (kinds[0] <= 10 or kinds[-1] >= 3 * kinds[0]))
        or (is_sorted and tallied and not like_labels and not distinct)
    )
    is_likely = named or (not like_labels and (on_grid or (tallied and len(gaps) == n - 1)))
    if is_plain or is_likely or (small and not distinct and not like_labels):
        yield Suspicion(
            f"it {'looks like' if is_plain else 'may be'} the number of units that each value of "
            f"{beside.sample.name!r} stands for; set count to it if so ({beside.option('count')}), "
            "or to 'none' if each row is one unit (--count none)"
            + "; for the failures of a pass-fail test, set pass_fail"
            * bool(is_table),
            bool(is_plain),
            "a count of units",
            beside.option("count"),
            is_faint=not is_likely,
        )


def as_tally(beside: LeftoverColumn) -> Iterator[Suspicion]:
    """A pass-fail test as a table: a row for each load, with how many were tried and failed."""
    numbers, loads, options = beside.row_for_row, beside.values, beside.request.options
    if numbers is None or not 3 <= len(np.unique(loads)) == len(loads) <= MOST_SET_LOADS:
        return
    if (numbers % 1).any() or numbers.min() < 0 or numbers.max() < 2 or options["censored_count"]:
        return
    order, name = np.argsort(loads), beside.table.name(beside.column)
    steps, numbers = np.diff(loads[order]), numbers[order]
    in_steps = len(loads) > 3 and np.allclose(steps, steps[0], rtol=1e-6, atol=0)
    if (counted := beside.request.column(beside.table, "count")) is None:
        is_numbering = np.array_equal(numbers, np.arange(len(numbers)) + 1)
        is_failures = vocabulary.says_censored(beside.name) is False
        is_tally = (is_failures or (in_steps and not is_numbering)) and numbers[-1] > numbers[0]
        is_tally, columns = is_tally and not options["count"], (name, "COLUMN")
    else:
        cells = beside.table.only(beside.sample.indices).cells(counted)
        shares = np.array(whole_numbers(cells, beside.mark))[order] / numbers.clip(1)
        is_tally = shares[0] < shares[-1] and 0.25 < shares.max() <= 1
        columns = (beside.table.name(counted), name)
    if is_tally:
        option = shlex.join(["--pass-fail", columns[0], "--count", columns[1]])
        yield Suspicion(
            f"it looks like a number of units at each value of {beside.sample.name!r}. For a "
            f"pass-fail test, set pass_fail to those that failed and count to those tried "
            f"({option}). If each failed at that very value, set only count; to pass over this "
            f"column, set ignore ({shlex.join(['--ignore', name])})",
            counted is None,
            "a number of units in a pass-fail test",
            option,
        )


def as_count_of_survivors(beside: LeftoverColumn) -> Iterator[Suspicion]:
    """A second count, as in a life table with the failures and the survivors at each value."""
    column, rows = beside.request.column(beside.table, "count"), beside.sample.indices
    if is_column(beside.request.options["pass_fail"]):
        return
    if column is None or vocabulary.LABEL_NAME.search(beside.name):
        return
    failed, survivors = (
        np.array(whole_numbers([0.0 if is_missing(c[i]) else c[i] for i in rows], beside.mark))
        for c in (beside.table.cells(column), beside.all_cells)
    )
    if survivors.min() == 0 and survivors.max() > 1:
        is_plain = bool((failed == 0).any() and (survivors[failed == 0] > 0).all())
        yield Suspicion(
            f"it {'looks like' if is_plain else 'may be'} the number of units of "
            f"{beside.sample.name!r} that survived each value; set censored_count to it if so "
            f"({beside.option('censored_count')}), or else to 'none' (--censored-count none)",
            is_plain,
            "a count of survivors",
            beside.option("censored_count"),
        )
