"""Where the notebooks of release 1.0 look for their claims. Today's use `verdicts`."""

from stress_strength.released.claims import (
    RULE,
    Claim,
    best,
    each,
    falls_with_size,
    in_words,
    judge,
)

__all__ = ["RULE", "Claim", "best", "each", "falls_with_size", "in_words", "judge"]
