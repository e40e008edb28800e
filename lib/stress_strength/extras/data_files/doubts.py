"""Warnings that know how much they matter, so that the gravest can come first."""

from collections.abc import Iterable
from enum import IntEnum


class Effect(IntEnum):
    """What is wrong if the doubt is well founded, from the gravest down."""

    MEANING = 0  # the values are not what we took them for, and R may be anything
    ROWS = 1  # some rows should not be there, or are missing
    DEPENDENCE = 2  # there is less evidence than there seems to be
    FAMILY = 3
    INTERVAL = 4
    GUESS = 5  # nothing speaks for it but the look of a column


class Doubt(str):
    """A warning. It may be about certain `rows`, whose effect on R can then be shown."""

    effect = Effect.ROWS
    rows: tuple[int, ...] = ()

    @classmethod
    def of(cls, text: object, effect: Effect, rows: Iterable[int] = ()) -> "Doubt":
        doubt = cls(text)
        doubt.effect, doubt.rows = effect, tuple(map(int, rows))
        return doubt


def effect_of(warning: str) -> Effect:
    return getattr(warning, "effect", Doubt.effect)


def gravest_first(warnings: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(dict.fromkeys(warnings), key=effect_of))


def in_brief(items: Iterable[object], most: int = 6) -> str:
    """
    >>> in_brief([4, 9]), in_brief(range(9), most=2)
    ('4 and 9', '0, 1 and 7 more')
    """
    words = [*map(str, items)] or [""]
    *first, last = words if len(words) <= most else [*words[:most], f"{len(words) - most:,} more"]
    return f"{', '.join(first)} and {last}" if first else last
