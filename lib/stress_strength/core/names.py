"""Names as users write them: in any letter case, and with any kind of separator."""

import re
import unicodedata
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")

SIDES = ("strength", "stress")


def caseless(text: str) -> str:
    """The text with letter case, and the several ways to encode one letter, set aside."""
    return unicodedata.normalize("NFKC", text).casefold()


def fold(name: object) -> str:
    """The form in which names are compared.

    >>> fold(" Inverse-Weibull "), fold("bootstrap t")
    ('inverse_weibull', 'bootstrap_t')
    """
    return re.sub(r"[\s_-]+", "_", caseless(str(name)).strip())


def spelt(name: object, choices: Iterable[T]) -> T | None:
    """The choice that a name stands for, if any. Of two that fold alike, the later wins."""
    return {fold(choice): choice for choice in choices}.get(fold(name))
