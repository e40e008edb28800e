"""What the user of `fit` assumes: each side's family, and what is known or shared."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
from scipy.stats import rv_continuous

from stress_strength.core.estimation.assumptions import Assumptions
from stress_strength.core.estimation.unknowns import Unknowns, shape_name
from stress_strength.core.families.base import Family, Fixed, Member
from stress_strength.core.names import fold, spelt
from stress_strength.errors import InputError, suggestion
from stress_strength.extras.keys.distributions import member_from, number_from, pairs_in
from stress_strength.extras.other_families import family_named

Shape = str | float | Sequence[float]


def known_side(role: str, given: Any, defined: Mapping[str, Family]) -> list[Member]:
    """The distributions of a side that is given, not measured.

    >>> [str(one) for one in known_side("stress", ["normal(mean=350, sd=50)", 400], {})]
    ['normal(mean 350, sd 50)', 'fixed(value 400)']
    """
    listed = [] if given is None else given if isinstance(given, list | tuple) else [given]
    try:
        return [member_from(one, {"fixed": Fixed.family, **defined}) for one in listed]
    except InputError as error:
        raise InputError(f"known_{role}: {error}") from None


def assumed(
    roles: Sequence[str],
    family: Any,
    defined: Mapping[str, Family],
    shape: Shape,
    known: Any,
    shared: Sequence[str] | str,
) -> Unknowns:
    """What is to be estimated, for measured samples with these `roles`."""
    families = {role: one for role, one in _families(family, defined).items() if role in roles}
    values = {role: dict(one.held) for role, one in families.items()}
    names = [name for one in families.values() for name in one.names]
    shared = [shared] if isinstance(shared, str) else shared
    shared = [spelt(name, names) or name for name in shared]
    if isinstance(shape, str) and not shape.strip()[:1].isalpha():
        shape = _written_shapes(shape)
    if isinstance(shape, str):
        shared += _common_shape(shape, list(families.values()))
    else:
        for role, value in _known_shapes(shape).items():
            if role in families:
                values[role][_shape_of(families[role])] = value
    try:
        _declare(known, families, values)
    except InputError as error:
        raise InputError(f"known: {error}") from None
    by_role = {}
    for role, one in families.items():
        # To share a parameter that the family holds is to ask for its estimate.
        held = {k: v for k, v in values[role].items() if k not in shared or one.held.get(k) != v}
        by_role[role] = Assumptions.knowing(one, **held)
        if not by_role[role].free:
            raise InputError(
                f"every parameter of the {role} is known, so its sample would go unused; "
                f"give it as known_{role}"
            )
    unknowns = Unknowns([by_role[role] for role in roles], tuple(dict.fromkeys(shared)))
    unknowns.check()
    return unknowns


def _families(given: Any, defined: Mapping[str, Family]) -> dict[str, Family]:
    listed = given.split(":") if isinstance(given, str) and given not in defined else given
    listed = listed if isinstance(listed, list | tuple) else [listed]
    if len(listed) not in (1, 2):
        raise InputError("family: give one for both sides, or the strength's and the stress's")
    found = []
    for one in listed:
        name = f"scipy.{one.name}" if isinstance(one, rv_continuous) else str(one)
        try:
            found.append(one if isinstance(one, Family) else family_named(name, defined))
        except InputError as error:
            raise InputError(f"family: {error}") from None
    return {"strength": found[0], "stress": found[-1]}


def _shape_of(family: Family) -> str:
    if name := shape_name(family):
        return name
    if family.fixed_spread:
        raise InputError(f"shape: the {family.name} family has a fixed shape; leave it out")
    raise InputError(
        f"shape: the {family.name} family has no parameter of that name; "
        f"set known or shared to one of {', '.join(family.names)}"
    )


def _common_shape(shape: str, families: list[Family]) -> list[str]:
    choices = ["separate", "common"]
    if (choice := spelt(shape, choices)) is None:
        raise InputError(f"shape: {shape!r} is not known; {suggestion(shape, choices)}")
    if choice == "common" and families[0] != families[-1]:
        raise InputError("shape: the shapes of different families cannot be common")
    is_fixed = families[0].fixed_spread
    return [] if choice == "separate" or is_fixed else [_shape_of(families[0])]


def _written_shapes(text: str) -> list[float]:
    try:
        return [number_from(one, "a number, or two as in 3:2") for one in text.split(":")]
    except InputError as error:
        raise InputError(f"shape: {error}") from None


def _known_shapes(shape: Any) -> dict[str, float]:
    values = np.ravel(shape).tolist()
    if len(values) not in (1, 2) or not all(isinstance(value, Real) for value in values):
        raise InputError("shape: give 'separate', 'common', a number, or a pair of numbers")
    return {"strength": values[0], "stress": values[-1]}


def _declare(known: Any, families: Mapping[str, Family], values: dict[str, dict]) -> None:
    """Enter the known parameters in `values`. 'sd' is for both sides, and 'stress.sd' for one."""
    if isinstance(known, Mapping):
        stated = [(str(k), v) for k, v in known.items() if not isinstance(v, Mapping)]
        for side in (key for key in known if isinstance(known[key], Mapping)):
            stated += [(f"{side}.{name}", value) for name, value in known[side].items()]
    else:
        stated = pairs_in([known] if isinstance(known, str) else known or ())
    for key, value in sorted(stated, key=lambda pair: "." in pair[0]):
        side, _, name = key.rpartition(".")
        if side and not spelt(side, families):
            raise InputError(f"{side!r} is not a measured side; {suggestion(side, families)}")
        meant = {role: one for role, one in families.items() if not side or fold(side) == role}
        having = {role: found for role in meant if (found := spelt(name, meant[role].names))}
        if not having:
            names = [parameter for one in meant.values() for parameter in one.names]
            raise InputError(f"there is no parameter {name!r}; {suggestion(name, names)}")
        for role, found in having.items():
            if value is None or fold(value) == "free":
                values[role].pop(found, None)
            else:
                values[role][found] = number_from(value, "a number, or 'free'")
                families[role].parameter(found).check(values[role][found])
