"""What the cells of a censoring flag column mean."""

from collections.abc import Sequence

from stress_strength.files.grid import Grid, key_of, shown

_TRUE = {"1", "true", "t", "yes", "y", "x", "wahr", "vrai", "ja", "oui"}
_FALSE = {"0", "false", "no", "n", "falsch", "faux", "nein", "non"}
CENSORED_WORDS = {
    *("censored", "right censored", "right-censored", "suspended", "suspension"),
    *("runout", "run out", "run-out"),
}
_SURVIVAL_WORDS = CENSORED_WORDS | {"survived", "unfailed", "not failed", "alive", "+"}
_FAILURE_WORDS = {
    *("failed", "failure", "fail", "observed", "uncensored", "not censored"),
    *("event", "exact", "broken", "dead"),
}
FLAG_WORDS = _TRUE | _FALSE | _SURVIVAL_WORDS | _FAILURE_WORDS | {"f", "s", "c"}


def read_flags(
    table: Grid,
    column: int,
    indices: Sequence[int],
    marked: Sequence[bool],
    *,
    true_means_censored: bool,
) -> list[bool]:
    """Whether each of the rows is censored; `marked` says which values are written as 6+."""
    cells = table.cells(column)
    keys = {cell: key_of(cell) for cell in {cells[index] for index in indices}}
    words = set(keys.values())
    meanings = (
        dict.fromkeys(_TRUE, true_means_censored)
        | dict.fromkeys(_FALSE, not true_means_censored)
        | dict.fromkeys(_SURVIVAL_WORDS, True)
        | dict.fromkeys(_FAILURE_WORDS, False)
    )
    # F is "false" beside T and "failed" beside S or C; alone it could be either.
    letters = {key_of(cell) for cell in set(cells)} if words & {"f", "s", "c"} else set()
    if "t" in letters:
        meanings["f"] = not true_means_censored
    elif "f" in letters and letters & {"s", "c"}:
        meanings |= {"f": False, "s": True, "c": True}
    # Some people mark only the censored rows; beside explicit failures a blank is an omission.
    if true_means_censored and all(meanings.get(word, True) for word in words):
        meanings[""] = False
    flags = []
    for index, is_marked in zip(indices, marked, strict=True):
        cell = cells[index]
        flag = True if is_marked and not keys[cell] else meanings.get(keys[cell])
        if flag is None:
            fault = (
                f"{shown(cell)} is not a censoring flag" if keys[cell] else "the flag is missing"
            )
            raise table.error(
                f"{fault}; write 1 or 0, yes or no, true or false, or censored or failed",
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
    return flags
