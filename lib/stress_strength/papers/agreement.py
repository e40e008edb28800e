"""The rule by which a printed number agrees with ours."""

import math
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

STANDARD_ERRORS = 4
# A tolerance above this share of our value would let a gross error pass.
WIDEST_TOLERANCE = 0.5
VERDICTS = ("agrees", "uninformative", "differs")

RULE = (
    f"A printed cell **agrees** if it lies within {STANDARD_ERRORS} combined Monte Carlo standard "
    "errors (the paper's and ours) of our value, plus half a unit of its last digit, and "
    "**differs** if it does not. A cell within that tolerance is **uninformative** if the "
    f"tolerance exceeds {WIDEST_TOLERANCE:.0%} of our value."
)


def half_unit(printed: str) -> float:
    """Half a unit of the last printed digit.

    >>> half_unit("0.0970"), half_unit("8.42e-09")
    (5e-05, 5e-12)
    """
    return float(Decimal(5).scaleb(int(Decimal(printed).as_tuple().exponent) - 1))


def limits(value: Any, mcse: Any, ours: int, theirs: int) -> tuple[Any, Any]:
    """Where a study of `theirs` replications should land, given our value from `ours`."""
    reach = STANDARD_ERRORS * mcse * math.sqrt(1 + ours / theirs)
    return value - reach, value + reach


def judge(cells: pd.DataFrame) -> pd.DataFrame:
    """Add `verdict`, and `score`: the difference on a scale where the tolerance ends at ±4."""
    known = cells.printed != ""
    printed = cells.printed.where(known).astype(float)
    rounding = np.array([half_unit(text) if text else np.nan for text in cells.printed])
    below, above = cells.value - cells.low + rounding, cells.high - cells.value + rounding
    gap = printed - cells.value
    score = STANDARD_ERRORS * gap / np.where(gap < 0, below, above)
    # The allowance lets a value exactly half a unit away round either way.
    outside = score.abs() > STANDARD_ERRORS * (1 + 1e-9)
    narrow = (below + above) / 2 <= WIDEST_TOLERANCE * cells.value.abs()
    verdict = np.select([~known, outside, narrow], ["", "differs", "agrees"], "uninformative")
    return cells.assign(score=score, verdict=verdict)


def counts(cells: pd.DataFrame) -> dict[str, int]:
    return {verdict: int((cells.verdict == verdict).sum()) for verdict in VERDICTS}


def in_words(by_reading: dict[str, dict[str, int]]) -> str:
    as_run, printed = by_reading["as_run"], sum(by_reading["as_run"].values())
    if not printed:
        return "The paper printed no simulation for these settings."
    return (
        f"Of {printed} printed cells, the corrected study regenerates "
        f"{by_reading['corrected']['agrees']} and the as-run recipe {as_run['agrees']} "
        f"(differing: {as_run['differs']}; uninformative: {as_run['uninformative']})."
    )
