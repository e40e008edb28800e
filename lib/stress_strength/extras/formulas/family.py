"""A family from the formula of its CDF or its survival function."""

import math
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np

from stress_strength.arrays import Array
from stress_strength.core.families.base import Family, Kind, Member
from stress_strength.core.families.expansions import Expansion
from stress_strength.core.families.parameter import POSITIVE, Parameter, Range
from stress_strength.core.families.tails import loses_digits, with_summed_tail
from stress_strength.core.names import caseless
from stress_strength.errors import AccuracyWarning, InputError, suggestion
from stress_strength.extras.formulas import rehearsal
from stress_strength.extras.formulas.derivation import Derivation
from stress_strength.extras.formulas.dimensions import UnitLaw, unit_law
from stress_strength.extras.formulas.special_functions import NUMERICAL
from stress_strength.extras.formulas.validity import flaw

MOST_PARAMETERS = 8
# The same in every unit.
NO_UNIT = (0, -math.inf, math.inf)
# These stand beside the parameters, in a parameter file or a call.
RESERVED = ("x", "family", "known", "guess", "censoring", "sampling", "prior")


@dataclass(frozen=True, repr=False)
class FormulaFamily(Family):
    """`text` is the formula of one `tail`. Each of `ends` is a number or a parameter's name."""

    name: str
    text: str
    tail: Kind
    declared: tuple[Parameter, ...]
    ends: tuple[float | str, float | str]

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return self.declared

    @property
    def domain(self) -> Range:
        low, high = (
            self.parameter(end).range if isinstance(end, str) else Range(end, end)
            for end in self.ends
        )
        return Range(low.low, high.high)

    @property
    def edges(self) -> Mapping[str, int]:
        return {end: side for side, end in enumerate(self.ends) if isinstance(end, str)}

    def support(self, values: Sequence[Any]) -> tuple[Any, Any]:
        low, high = (values[self.names.index(e)] if isinstance(e, str) else e for e in self.ends)
        return low, high

    def log(self, kind: Kind, x: Array, values: Sequence[Any]) -> Array:
        if kind != "density" and _loses_digits(self, kind):
            return with_summed_tail(self._log, self.support, kind, x, values)
        return self._log(kind, x, values)

    def _log(self, kind: Kind, x: Array, values: Sequence[Any]) -> Array:
        inside = _derived(self).function(kind)(x, *map(np.asarray, values)) + 0 * sum(values)
        low, high = self.support(values)
        if kind == "density":
            # The ends belong to the support where the formula gives them a density.
            edge = ((x == low) | (x == high)) & (np.isnan(inside) | np.isinf(x))
            return np.where((x < low) | (x > high) | edge, -np.inf, inside)
        before, after = (-np.inf, 0.0) if kind == "below" else (0.0, -np.inf)
        return np.where(x <= low, before, np.where(x >= high, after, np.minimum(inside, 0.0)))

    def written(self, x: Array, values: Sequence[Any]) -> Array:
        """The CDF, computed just as the formula stands."""
        given = _derived(self).function("written")(x, *map(np.asarray, values))
        return given if self.tail == "below" else 1 - given

    def quantile(self, logit: Array, values: Sequence[Any]) -> Array:
        closed = _inverse(self)
        if closed is None:
            return super().quantile(logit, values)
        found = np.clip(closed(logit, values) + 0 * sum(values), *self.support(values))
        if np.isnan(found).any():
            lost = np.isnan(found) & np.isfinite(sum(values))
            found = np.where(lost, super().quantile(np.where(lost, logit, np.nan), values), found)
        return found

    def has_exact_derivatives(self, kind: Kind, free: Sequence[int]) -> bool:
        return _derived(self).expansion(kind, tuple(free)) is not None

    @property
    def moving(self) -> Mapping[str, frozenset[str]]:
        """None, if the bound of such a parameter ties the family to one unit."""
        found = {} if (law := _unit_law(self)) is None else law.moving
        ends = (end for name in found for end in astuple(self.parameter(name).range))
        return found if all(end in NO_UNIT for end in ends) else {}

    def times(self, values: Sequence[Any], factor: Any) -> list[Any]:
        law = _unit_law(self)
        assert law
        return law.times(values, factor)

    def guesses(self, landmarks: Array, known: Mapping[str, Any]) -> Iterator[list[Any]]:
        """Pure numbers in the unit of the median: 1, the relative width, and its inverse."""
        if (law := _unit_law(self)) is None or not self.moving:
            yield from super().guesses(landmarks, known)
        if law is not None:
            unit = np.abs(landmarks[1:4]).max(axis=0) + (landmarks[1:4] == 0).all(axis=0)
            relative = landmarks / unit
            width = (relative[4] - relative[0]) / 6 + (relative[3] - relative[1]) / 3
            fixed = {name: value for name, value in known.items() if name not in law.moving}
            for guess in self._combinations(relative, fixed, np.abs(np.log(width)).clip(min=0.7)):
                named = zip(self.names, law.times(guess, unit), strict=True)
                yield [known.get(name, value) for name, value in named]

    def expansion(
        self, kind: Kind, x: Array, values: Sequence[Any], free: Sequence[int]
    ) -> Expansion:
        function = _derived(self).expansion(kind, tuple(free))
        if function is None:
            return super().expansion(kind, x, values, free)
        value, *rest = function(x, *map(np.asarray, values))
        value = np.broadcast_to(value, np.broadcast_shapes(x.shape, *map(np.shape, values)))
        if self.edges:
            low, high = self.support(values)
            if (outside := (x < low) | (x > high)).any():
                value = np.where(outside, self._log(kind, x, values), value)
                rest = [np.where(outside, 0.0, one) for one in rest]
        return Expansion(value, rest[: len(free)], rest[len(free) :])

    def check(self, member: Member) -> None:
        if cause := flaw(self, member.values):
            raise InputError(f"{member} is not a distribution on its support: {cause}")

    def trial_members(self) -> Iterator[Member]:
        """A typical member, then each parameter in turn much lower and much higher."""
        typical = [0.1 + 0.17 * i for i in range(len(self.declared))]
        for i, shift in [(0, 0), *((i, by) for i in range(len(typical)) for by in (-2.3, 2.3))]:
            moved = [t + shift * (i == j) for j, t in enumerate(typical)]
            values = [float(p.range.value(t)) for p, t in zip(self.declared, moved, strict=True)]
            if np.less(*self.support(values)):
                yield self.member(values)


@lru_cache(maxsize=128)
def _derived(family: FormulaFamily) -> Derivation:
    derived = Derivation(family.text, family.tail, family.declared, family.domain)
    typical = next(family.trial_members())
    if not derived.choose_density(typical.values, *typical.support()):
        message = (
            f"the formula of {family.name!r} loses digits far in a tail, so a probability under "
            "1e-9 may be inexact; its other tail, or a form with no difference, may do better"
        )
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    return derived


@lru_cache(maxsize=128)
@np.errstate(all="ignore")
def _unit_law(family: FormulaFamily) -> UnitLaw | None:
    """How the parameters follow the unit of x, if they do and the CDF bears it out."""
    if not all(isinstance(end, str) or end in NO_UNIT for end in family.ends):
        return None
    derived, typical = _derived(family), next(family.trial_members())
    symbols = dict(zip(family.names, derived.symbols, strict=True))
    if (law := unit_law(derived.written, derived.x, symbols, family.edges)) is None:
        return None
    x = typical.ppf([0.1, 0.5, 0.9])
    moved = family.written(1.7 * x, law.times(typical.values, 1.7))
    return law if np.allclose(moved, family.written(x, typical.values), rtol=1e-8) else None


@lru_cache(maxsize=256)
def _loses_digits(family: FormulaFamily, kind: Kind) -> bool:
    return loses_digits(family._log, family.support, kind, next(family.trial_members()).values)


@lru_cache(maxsize=128)
@np.errstate(all="ignore")
def _inverse(family: FormulaFamily) -> Callable[[Array, Sequence[Any]], Array] | None:
    """The closed form of the quantile function, if there is one that the CDF bears out."""
    derived, members = _derived(family), list(family.trial_members())
    middle = Family.quantile(family, np.array(0.3), members[0].values)
    solved = derived.inverse(float(middle), members[0].values)
    if solved is None:
        return None
    sign = -1 if derived.plain_tail == "below" else 1

    def closed(logit: Array, values: Sequence[Any]) -> Array:
        return solved(-NUMERICAL["Softplus"](sign * logit), *map(np.asarray, values))

    logits = np.array([-25.0, -8.0, -2.0, -0.3, 0.5, 2.0, 8.0, 25.0])
    for member in members:
        expected = Family.quantile(family, logits, member.values)
        if not np.allclose(closed(logits, member.values), expected, rtol=1e-7, atol=1e-300):
            return None
    return closed


def formula_family(
    name: str, cdf: str | None, survival: str | None, parameters: Any, support: Sequence[Any]
) -> FormulaFamily:
    """The checked family. An error begins with the argument that it is about."""
    if (cdf is None) == (survival is None):
        raise InputError("cdf: give either cdf or survival, and not both")
    key, text = ("cdf", cdf) if survival is None else ("survival", survival)
    if not isinstance(text, str):
        raise InputError(f"{key}: must be a formula in x, written as text")
    declared = _declared(parameters)
    ends = _ends(support, [one.name for one in declared])
    family = FormulaFamily(name, text, "below" if key == "cdf" else "above", declared, ends)
    try:
        if not _is_feasible(family):
            raise InputError(
                f"cannot be worked out within {rehearsal.SECONDS} seconds and "
                f"{rehearsal.MORE_BYTES // 2**20} MB; simplify it, above all any powers of powers"
            )
        _check(family)
    except InputError as error:
        raise InputError(f"{key}: the formula of {name!r} {error}") from None
    except Exception as error:  # SymPy and mpmath have no class of their own for giving up
        cause = f"{type(error).__name__}: {str(error)[:80]}"
        raise InputError(f"{key}: the formula of {name!r} cannot be worked out ({cause})") from None
    return family


@lru_cache(maxsize=128)
def _is_feasible(family: FormulaFamily) -> bool:
    return rehearsal.is_feasible(partial(_work_out, family))


def _work_out(family: FormulaFamily) -> None:
    """All that SymPy will be asked. Holding some parameters only leaves out some derivatives."""
    _check(family)
    _unit_law(family)
    _inverse(family)
    for kind in ("density", "below", "above"):
        sizes = range(len(family.declared), 0, -1)
        any(family.has_exact_derivatives(kind, range(size)) for size in sizes)


@lru_cache(maxsize=128)
def _check(family: FormulaFamily) -> None:
    derived = _derived(family)
    for one, symbol in zip(family.declared, derived.symbols, strict=True):
        if not derived.written.has(symbol):
            raise InputError(f"does not depend on its parameter {one.name!r}")
    for i, member in enumerate(family.trial_members()):
        if cause := flaw(family, member.values):
            advice = "; give the parameters bounds within which it is one" * (i > 0)
            raise InputError(f"is not a distribution on its support: for {member}, {cause}{advice}")


def _number(given: Any) -> float:
    try:
        return math.nan if isinstance(given, bool) else float(str(given).replace(".inf", "inf"))
    except ValueError:
        return math.nan


def _declared(given: Any) -> tuple[Parameter, ...]:
    bounds: list[tuple[Any, Any]] = []
    for item in given if isinstance(given, list | tuple) else [given]:
        bounds += item.items() if isinstance(item, Mapping) else [(item, None)]
    if not 1 <= len(bounds) <= MOST_PARAMETERS:
        raise InputError(f"parameters: list from 1 to {MOST_PARAMETERS} names")
    declared: dict[str, Parameter] = {}
    for name, ends in bounds:
        if not isinstance(name, str) or not name.isidentifier() or name.casefold() in RESERVED:
            raise InputError(f"parameters: {name!r} cannot be the name of a parameter")
        if (key := caseless(name)) in declared:
            raise InputError(
                f"parameters: {name!r} is listed twice, perhaps in another letter case"
            )
        numbers = [*map(_number, ends)] if isinstance(ends, list | tuple) else []
        if ends is not None and not (len(numbers) == 2 and numbers[0] < numbers[1]):
            raise InputError(f"parameters: the bounds of {name!r} must be [low, high], not {ends}")
        declared[key] = Parameter(name, Range(*numbers) if numbers else POSITIVE)
    return tuple(declared.values())


def _ends(given: Any, names: list[str]) -> tuple[float | str, float | str]:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise InputError("support: must be [low, high], each a number or a parameter's name")
    low, high = (end if end in names else _number(end) for end in given)
    for end, read in zip(given, (low, high), strict=True):
        if read != read:
            hint = suggestion(str(end), names)
            raise InputError(f"support: {end!r} is neither a number nor a parameter; {hint}")
    if low == high or (isinstance(low, float) and isinstance(high, float) and low > high):
        raise InputError(f"support: its lower end must come first, but it is {list(given)}")
    return low, high
