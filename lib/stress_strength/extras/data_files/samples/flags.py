"""What the cells of a censoring flag column mean."""

import difflib
from collections.abc import Sequence

from stress_strength.extras.data_files.tables.grid import Grid, key_of, shown
from stress_strength.extras.data_files.tables.numerals import is_missing
from stress_strength.extras.data_files.vocabulary import (
    FALSE,
    OTHER_CENSORING,
    SURVIVAL_BESIDE_F,
    SURVIVAL_IF_A_FLAG,
    TRUE,
    says_censored,
)

ONLY_RIGHT = "interval- and left-censored data are not supported, only right-censored values"


def meanings_of(words: set[str], *, true_means_censored: bool) -> dict[str, bool]:
    """Whether each of a column's words means censored, for those that are understood."""
    known = dict.fromkeys(TRUE, true_means_censored) | dict.fromkeys(FALSE, not true_means_censored)
    known |= dict.fromkeys(SURVIVAL_IF_A_FLAG, True)
    # F is "false" beside T and "failed" beside S or C; alone it could be either.
    if "t" in words:
        known["f"] = not true_means_censored
    elif "f" in words and words & SURVIVAL_BESIDE_F:
        known |= {"f": False} | dict.fromkeys(SURVIVAL_BESIDE_F, True)
    elif {"p", "f"} == words - {""}:
        known |= {"p": True, "f": False}
    elif {"s", "n"} == words - {""}:  # sí and no
        known["s"] = true_means_censored
    said = {word: known.get(word, says_censored(word)) for word in words}
    return {word: meaning for word, meaning in said.items() if meaning is not None}


def read_flags(
    table: Grid,
    column: int,
    indices: Sequence[int],
    marked: Sequence[bool],
    *,
    true_means_censored: bool,
    true_word: str | None,
) -> tuple[list[bool], list[str]]:
    """Whether each of the rows is censored, and any doubts. `marked` values are written as 6+."""
    cells = table.cells(column)
    keys = {cell: "" if is_missing(cell) and cell != "*" else key_of(cell) for cell in set(cells)}
    words, doubts = set(keys.values()), []
    if true_word is not None:
        if key_of(true_word) not in words:
            raise table.error(f"no row has the flag {true_word!r}", column=column)
        meanings = {word: (word == key_of(true_word)) == true_means_censored for word in words}
    else:
        meanings = meanings_of(words, true_means_censored=true_means_censored)
        if opposite := _opposite(words - {""}, meanings):
            meanings |= opposite
            doubts = [
                f"{word!r} in column {table.name(column)!r} was taken to mean "
                f"{'censored' if censored else 'a failure'}, as the opposite of the other flag."
                for word, censored in opposite.items()
            ]
        # Some people mark only the censored rows; beside explicit failures a blank is an omission.
        if true_means_censored and all(meanings.get(keys[cells[i]], True) for i in indices):
            meanings[""] = False
    unsupported = {word for word in words if word == "left" or OTHER_CENSORING.fullmatch(word)}
    flags = []
    for index, is_marked in zip(indices, marked, strict=True):
        cell = cells[index]
        flag = True if is_marked and not keys[cell] else meanings.get(keys[cell])
        if keys[cell] in unsupported:
            raise table.error(f"the flag is {shown(cell)}, but {ONLY_RIGHT}", index, column)
        if flag is None:
            fault = (
                f"{shown(cell)} is not a censoring flag" if keys[cell] else "the flag is missing"
            )
            raise table.error(
                f"{fault}; write 1 or 0, yes or no, or censored or failed, or name your own flag "
                f"by setting censored, observed or pass_fail to '{table.name(column)}=FLAG'"
                + " (if it looks garbled, set encoding)"
                * (not keys[cell].isascii()),
                index,
                column,
            )
        if is_marked and not flag:
            raise table.error(
                f"the value is written as censored, but {shown(cell)} says that it is a failure",
                index,
                column,
            )
        flags.append(flag)
    return flags, doubts


def _opposite(words: set[str], meanings: dict[str, bool]) -> dict[str, bool]:
    """In a column of two words, of which one speaks for itself, the other's meaning."""
    if len(words) != 2 or len(meanings) != 1:
        return {}
    (known,), (other,) = meanings, words - meanings.keys()
    is_slip = difflib.get_close_matches(other, [known], cutoff=0.7)
    if says_censored(known) is None or is_slip or not other[0].isalpha():
        return {}
    return {other: not meanings[known]}
