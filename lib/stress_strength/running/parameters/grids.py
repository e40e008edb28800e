"""`vary`: one entry of `scenarios` that stands for a grid of them."""

import copy
import itertools
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from stress_strength.core.names import SIDES, fold, spelt
from stress_strength.errors import suggestion
from stress_strength.running.parameters.fields import LONGEST_LIST
from stress_strength.running.parameters.problems import KeyProblem, at_key

MEANING = "keys, each with a list of values; every combination is a scenario, named by its values"


@dataclass(frozen=True)
class Point:
    """A scenario's keys, with the place of the entry that it came from and what was `varied`."""

    keys: Any
    place: int
    base: str = ""  # that entry's name
    varied: dict[str, Any] = field(default_factory=dict)
    expanded: bool = True  # whether that entry had the key, even if empty

    @property
    def name(self) -> str:
        return self.described(self.varied)

    def described(self, keys: Collection[str]) -> str:
        """Its name, as far as these of the varied keys go."""
        pairs = (f"{key} = {written(self.varied[key])}" for key in keys)
        return ", ".join(filter(None, [self.base, *pairs]))


def written(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"({', '.join(f'{key} {written(one)}' for key, one in value.items())})"
    if isinstance(value, list | tuple):
        return f"({', '.join(map(written, value))})"
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def points(scenarios: Any, known: Collection[str]) -> list[Point]:
    """Every scenario that some unchecked entries stand for. `known` are a scenario's own keys."""
    found: list[Point] = []
    for i, entry in enumerate(scenarios if isinstance(scenarios, list | tuple) else [scenarios]):
        if not (isinstance(entry, Mapping) and spelt("vary", entry)):
            found.append(Point(entry, i, expanded=False))
            continue
        with at_key("scenarios", i, "vary"):
            found += _grid(dict(entry), i, known, LONGEST_LIST - len(found))
    names = {point.name for point in found if point.varied}
    for point in (one for one in found if one.varied and spelt("against", one.keys)):
        key = spelt("against", point.keys)
        beside = Point(None, 0, _text(point.keys[key]), point.varied).name
        point.keys[key] = spelt(beside, names) or point.keys[key]
    return found


def _text(name: Any) -> str:
    return "" if name is None else str(getattr(name, "written", name)).strip()


def _grid(entry: dict[str, Any], place: int, known: Collection[str], most: int) -> list[Point]:
    vary = entry.pop(str(spelt("vary", entry)))
    if not vary:
        return [Point(entry, place)]
    if not isinstance(vary, Mapping):
        raise ValueError("must be a set of keys, each with a list of values")
    lists = {
        str(key): list(values) if isinstance(values, list | tuple | range) else [values]
        for key, values in vary.items()
    }
    for key, values in lists.items():
        if not values or None in values or len({*map(written, values)}) < len(values):
            raise KeyProblem("must list one or more different values", key)
    if (count := math.prod(map(len, lists.values()))) > most:
        raise ValueError(f"makes {count:,} scenarios, but a file may have {LONGEST_LIST:,} in all")
    base, found = _text(entry.pop(str(spelt("name", entry)), None)), []
    for combination in itertools.product(*lists.values()):
        keys, varied = _unshared(entry), dict(zip(lists, combination, strict=True))
        for key, value in varied.items():
            with at_key(key):
                for steps in _paths(keys, key, known):
                    _put(keys, steps, value)
        # A notebook is handed each point with its full name, and its own values to `vary`.
        own = base.removesuffix(Point(None, 0, "", varied).name)
        point = Point(keys, place, own if own == base else own.removesuffix(", "), varied)
        keys["name"] = point.name
        found.append(point)
    return found


def _unshared(value: Any) -> Any:
    """A copy in which two parts that YAML made from one anchor can change apart."""
    if isinstance(value, Mapping):
        return {key: _unshared(one) for key, one in value.items()}
    return [*map(_unshared, value)] if isinstance(value, list | tuple) else copy.copy(value)


def _paths(keys: Mapping[str, Any], key: str, known: Collection[str]) -> list[list[str]]:
    """A name that is not a scenario's own key is meant for each side that has it."""
    first, *rest = steps = [step.strip() for step in key.split(".")]
    if fold(first) == "name":
        raise ValueError("cannot be varied, since each scenario is named by its values")
    if spelt(first, known):
        return [steps]
    sides = {side: keys[spelt(side, keys) or side] for side in SIDES if spelt(side, keys)}
    having = [
        [side, str(i + 1)] if isinstance(given, list) else [side]
        for side, given in sides.items()
        for i, one in enumerate(given if isinstance(given, list) else [given])
        if isinstance(one, Mapping) and spelt(first, one)
    ]
    if not sides or (rest and not having and fold(first) not in ("sampling", "prior")):
        raise ValueError(f"unknown key; {suggestion(first, known)}")
    return [[*way, *steps] for way in having or [[side] for side in sides]]


def _put(holder: Any, steps: list[str], value: Any) -> None:
    """In a list, a number picks one entry, counting from 1. Any other name is for them all."""
    step, *rest = steps
    place: Any
    if isinstance(holder, list):
        if not step.isdecimal():
            for one in holder:
                _put(one, steps, value)
            return
        if not 0 <= (place := int(step) - 1) < len(holder):
            raise ValueError(f"there is no entry {step}; count from 1 to {len(holder)}")
    elif isinstance(holder, dict):
        place = spelt(step, holder) or step
        if holder.get(place) is None:
            holder[place] = {}
    else:
        raise ValueError(f"{holder!r} has no key {step!r}; write it as a set of keys")
    if rest:
        _put(holder[place], rest, value)
    else:
        holder[place] = _unshared(value)
