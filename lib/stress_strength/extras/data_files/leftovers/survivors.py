"""Unused columns that look like marks of censoring, or like the values of survivors."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from stress_strength.extras.data_files import vocabulary
from stress_strength.extras.data_files.leftovers.beside import (
    LeftoverColumn,
    Suspicion,
    holds_values,
)
from stress_strength.extras.data_files.samples import flags
from stress_strength.extras.data_files.samples.cells import SampleCells
from stress_strength.extras.data_files.scores import are_set_loads, may_be_chance
from stress_strength.extras.data_files.tables.grid import key_of
from stress_strength.extras.data_files.vocabulary import FLAG_NAME


def as_interval(beside: LeftoverColumn) -> Iterator[Suspicion]:
    words, ends, values = set(beside.labels), beside.row_for_row, beside.values
    named = sorted(filter(vocabulary.OTHER_CENSORING.fullmatch, words))
    if "left" in words and (
        FLAG_NAME.search(beside.name) or words & {"exact", "failed", "failure"}
    ):
        named.append("left")
    cause = f"it marks values as {named[0]!r}" if named else ""
    if ends is not None and ((ends <= values).all() or (ends >= values).all()):
        low, high = np.unique(np.sort([ends, values], axis=0)[:, ends != values], axis=1)
        # Inspections leave intervals that meet end to end.
        meet = len(low) >= 3 and (low[1:] == high[:-1]).all() and (high - low != 1).any()
        names = (beside.name, key_of(beside.table.name(beside.sample.column)))
        bounds = [match[0] for name in names if (match := vocabulary.BOUND_NAME.search(name))]
        if meet or (
            len(set(bounds)) == 2 and len(low) and ((ends == values).any() or "from" in bounds)
        ):
            cause = cause or f"it and {beside.sample.name!r} look like the two ends of intervals"
    if cause:
        advice = "if it says nothing of censoring, set censored to 'none' (--censored none)"
        kind = f"part of an interval, though {flags.ONLY_RIGHT}"
        yield Suspicion(f"{cause}, but {flags.ONLY_RIGHT}; {advice}", True, kind)


def as_flag(beside: LeftoverColumn) -> Iterator[Suspicion]:
    labels, values = np.array(beside.labels), beside.values
    kinds = set(beside.labels)
    words = kinds - {""}
    if not words or all(vocabulary.says_censored(word) is False for word in kinds):
        return
    by_name = bool(FLAG_NAME.search(beside.name)) and not holds_values(beside)
    understood = flags.meanings_of(words, true_means_censored=True)
    # A test that is stopped leaves its survivors level at the top, under a label of their own.
    top = set(labels[values == values.max()].tolist())
    stopped = len(top) == 1 and 1 < (values == values.max()).sum() == np.isin(labels, [*top]).sum()
    two_kinds = len(kinds) == 2 or (len(words) == 2 and len(understood) == 2)
    yes_or_no = words <= {*vocabulary.TRUE, *vocabulary.FALSE, "f", "s", "c", "nf", "+"} & {
        *understood
    }
    is_label = bool(vocabulary.LABEL_NAME.search(beside.name))
    at_set_loads = are_set_loads(values, len(values))
    is_plain = (
        any(map(vocabulary.says_censored, words))
        or (by_name and bool(understood or "cens" in beside.name or words & {"f", "s", "c"}))
        or (two_kinds and not is_label and (yes_or_no or (stopped and len(values) > 4)))
        or (at_set_loads and len(words) == len(understood) == 2 and not is_label)
    )
    speaks = any(vocabulary.says_censored(word) is not None for word in words)
    is_possible = two_kinds and (yes_or_no or not is_label) and not holds_values(beside)
    if not is_plain and not (is_possible and may_be_chance(labels)):
        return
    if words <= set(understood):
        option, tried = beside.option("censored"), beside.option("pass_fail")
        how = (
            f"set censored to it if 1 or yes means censored ({option}), "
            f"observed if that means a failure ({beside.option('observed')})"
        )
    else:
        word = max(words, key=lambda one: (bool(vocabulary.says_censored(one)), one in top, one))
        option = beside.option("censored", word[:40])
        tried = beside.option("pass_fail", min(words - {word}, default="FLAG")[:40])
        how = f"set censored to the flag of a survivor ({option})"
    how += f", pass_fail if it is the result of a pass-fail test ({tried})" * at_set_loads
    yield Suspicion(
        f"it {'looks like' if is_plain else 'may be'} a censoring flag, but its meaning for "
        f"{beside.sample.name!r} is not certain; {how}, or censored to 'none' to ignore it "
        "(--censored none)" + "; to use only some rows, set where" * (not is_plain),
        is_plain,
        "the result of a pass-fail test" if at_set_loads else "a censoring flag",
        tried if at_set_loads else option,
        is_faint=not (by_name or speaks or words <= {*understood, "*"}),
    )


def as_censored_values(
    beside: LeftoverColumn, others: Sequence[SampleCells], *, is_settled: bool
) -> Iterator[Suspicion]:
    if not holds_values(beside):
        return
    numbers, sample, largest = beside.numbers, beside.sample, beside.values.max()
    words = re.findall(r"\w+", beside.name)
    named = any(
        map(vocabulary.SURVIVAL.fullmatch, {*words, beside.name} - {"operating", "working"})
    )
    named = named or bool(vocabulary.says_censored(beside.name))
    if is_settled and not named:
        return
    alike = beside.values.min() / 2 <= np.median(numbers) <= 2 * largest
    own_rows = all(beside.filled != one.indices for one in [sample, *others])
    # Survivors of a stopped test share one value, which no failure exceeds.
    level = len(numbers) > 1 and np.ptp(numbers) == 0 and numbers[0] >= largest
    shorter = len(numbers) < len(sample.scope)
    is_plain = named or (alike and own_rows and level and shorter)
    in_the_gaps = not set(beside.filled) & set(sample.indices)
    own_name = key_of(beside.table.name(sample.column))
    of_failures = own_name == "f" or vocabulary.says_censored(own_name) is False
    if is_plain or (alike and own_rows and (in_the_gaps or of_failures)):
        yield Suspicion(
            f"it {'looks like' if is_plain else 'may be'} the values at which units of "
            f"{sample.name!r} survived; set censored_values to it if so "
            f"({beside.option('censored_values')}), or to 'none' to ignore it (--censored-values "
            "none); if it counts the survivors, set censored_count to it",
            bool(is_plain),
            "the values of survivors",
            beside.option("censored_values"),
        )
