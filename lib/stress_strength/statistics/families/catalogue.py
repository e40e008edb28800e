"""Families by name, and SciPy's frozen distributions as members of them."""

import math
import unicodedata
from collections.abc import Mapping
from typing import Any

from stress_strength.errors import InputError, suggestion
from stress_strength.statistics.families import location_scale as fast
from stress_strength.statistics.families.base import Family, Member
from stress_strength.statistics.families.gamma import gamma

BUILT_IN: tuple[Family, ...] = (
    *(fast.weibull, fast.rayleigh, fast.exponential, fast.inverse_weibull, fast.inverse_rayleigh),
    *(fast.lognormal, fast.normal, gamma, fast.gumbel),
)
# From SciPy's shapes and scale, where its loc is 0.
POSITIVE_TWINS: dict[str, Any] = {
    "weibull_min": lambda c, scale: fast.weibull(shape=c, scale=scale),
    "invweibull": lambda c, scale: fast.inverse_weibull(shape=c, scale=scale),
    "rayleigh": lambda scale: fast.rayleigh(scale=math.sqrt(2) * scale),
    "expon": lambda scale: fast.exponential(scale=scale),
    "lognorm": lambda s, scale: fast.lognormal(mu=math.log(scale), sigma=s),
    "gamma": lambda a, scale: gamma(shape=a, scale=scale),
}
LINEAR_TWINS = {"norm": fast.normal, "gumbel_r": fast.gumbel}


def _folded(name: str) -> str:
    return (
        unicodedata.normalize("NFKC", name).strip().casefold().replace("-", "_").replace(" ", "_")
    )


def family_named(name: str, own: Mapping[str, Family] | None = None) -> Family:
    """One of `own`, a built-in family or SciPy's, in that order. "scipy." asks for the last."""
    offered = {one.name: one for one in BUILT_IN} | dict(own or {})
    by_folded = {_folded(key): family for key, family in offered.items()}
    if _folded(name) in by_folded:
        return by_folded[_folded(name)]
    from scipy import stats

    from stress_strength.statistics.families.scipy_family import SciPyFamily

    listed = [key for key, one in vars(stats).items() if isinstance(one, stats.rv_continuous)]
    bare = _folded(name).removeprefix("scipy.").removeprefix("stats.")
    if bare in listed:
        return SciPyFamily(bare)
    hint = suggestion(name, offered)
    if not hint.startswith("did"):
        near = suggestion(bare, listed)
        hint = near if near.startswith("did") else f"{hint}, or a continuous family of scipy.stats"
    raise InputError(f"{name!r} is not known; {hint}")


def as_member(given: Any) -> Member:
    """A member as it is, or the member that a frozen SciPy distribution stands for."""
    if isinstance(given, Member):
        return given
    from scipy import stats

    from stress_strength.statistics.families.scipy_family import SciPyFamily

    if isinstance(given, stats.rv_continuous) and not given.shapes:
        given = given()
    if isinstance(given, stats.Normal):
        return fast.normal(mean=given.mean(), sd=given.standard_deviation())
    if not isinstance(getattr(given, "dist", None), stats.rv_continuous):
        raise InputError(
            "a distribution to estimate must be a member of a family, such as "
            "ss.weibull(shape=2, scale=1) or the frozen scipy.stats.burr12(2, 3), "
            f"not {type(given).__name__}"
        )
    name = given.dist.name
    listed = type(getattr(stats, name, None)) is type(given.dist)
    family = SciPyFamily(name, None if listed else given.dist)
    member = family(**dict(zip(family.names, given.args, strict=False)), **given.kwds)
    *shapes, loc, scale = member.values
    if listed and name in LINEAR_TWINS:
        return LINEAR_TWINS[name].member([loc, scale])
    if listed and name in POSITIVE_TWINS and not member.shape and loc == 0:
        return POSITIVE_TWINS[name](*shapes, scale)
    return member
