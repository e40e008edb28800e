"""A distribution as a user writes one: a set of keys, a call in text, a number or an object."""

import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from stress_strength.core.families.base import Family, Fixed, Member
from stress_strength.core.families.catalogue import as_member
from stress_strength.core.names import fold, spelt
from stress_strength.errors import InputError
from stress_strength.extras.keys.by_moments import TAKE_MOMENTS, with_moments
from stress_strength.extras.other_families import family_named

_CALL = re.compile(r"\s*([^()]+?)\s*\((.*)\)\s*", re.DOTALL)


def member_from(given: Any, defined: Mapping[str, Family]) -> Member:
    if isinstance(given, Mapping):
        stated = dict(given)
        name = stated.pop(spelt("family", stated) or "", None)
        if name is None:
            raise InputError("name the family, and put its parameters beside it")
    elif isinstance(given, str) and (call := _CALL.fullmatch(given)):
        name, stated = call[1], dict(pairs_in(re.split("[,;]", call[2]) if call[2].strip() else []))
    elif isinstance(given, str | Real):
        return Fixed(
            number_from(given, "a number, or a distribution such as normal(mean=350, sd=50)")
        )
    elif (member := as_member(given)).shape:
        raise InputError("give a distribution with one value for each parameter")
    else:
        return member
    family = family_named(str(name), defined)
    moments = {fold(key): value for key, value in stated.items()}
    if family in TAKE_MOMENTS and moments.keys() & {"mean", "sd"}:
        if moments.keys() != {"mean", "sd"}:
            raise InputError(f"give either mean and sd, or {' and '.join(family.names)}")
        return with_moments(family, number_from(moments["mean"]), number_from(moments["sd"]))
    names = [family.parameter(spelt(key, family.names) or str(key)).name for key in stated]
    return family(**dict(zip(names, map(number_from, stated.values()), strict=True)))


def pairs_in(texts: Iterable[str]) -> list[tuple[str, str]]:
    pairs: dict[str, str] = {}
    for text in texts:
        name, equals, value = map(str.strip, str(text).partition("="))
        if not equals or name in pairs:
            raise InputError(f"write each parameter once, as NAME=VALUE, not {str(text).strip()!r}")
        pairs[name] = value
    return list(pairs.items())


def number_from(given: Any, wanted: str = "a number") -> float:
    try:
        if not isinstance(given, bool) and np.isfinite(float(given)):
            return float(given)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{given!r} must be {wanted}")
