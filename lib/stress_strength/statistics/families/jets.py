"""A function's values with their first and second derivatives by a family's coordinates."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from stress_strength.arrays import Array

# This step balances rounding in a second difference against truncation in a first one.
STEP = 2e-4


def pairs(count: int) -> list[tuple[int, int]]:
    """The order in which second derivatives are listed."""
    return list(itertools.combinations_with_replacement(range(count), 2))


@dataclass
class Jet:
    """`first` has an array for each free coordinate, and `second` one for each of their `pairs`."""

    value: Array
    first: Sequence[Any]
    second: Sequence[Any]

    def map(self, linear: Callable[[Any], Any]) -> "Jet":
        """The jet of a linear operation on the values, such as a sum or a difference."""
        return Jet(linear(self.value), [*map(linear, self.first)], [*map(linear, self.second)])

    def through(self, value: Array, slope: Any, curvature: Any) -> "Jet":
        """The chain rule, for a function with this value and these derivatives at `self.value`."""
        return Chained(self, value, slope, curvature)

    def total(self, weights: Any = 1.0) -> "Jet":
        """The weighted sum along each row."""
        return self.map(lambda a: _row_sums(self.value.shape, a, weights))

    def only(self, free: Sequence[int]) -> "Jet":
        """With the derivatives by some of the coordinates."""
        second = dict(zip(pairs(len(self.first)), self.second, strict=True))
        kept = itertools.combinations_with_replacement(free, 2)
        return Jet(self.value, [self.first[i] for i in free], [second[pair] for pair in kept])

    def parts(self) -> list[Any]:
        return [self.value, *self.first, *self.second]

    def __add__(self, other: "Jet") -> "Jet":
        value, *rest = map(np.add, self.parts(), other.parts())
        return Jet(value, rest[: len(self.first)], rest[len(self.first) :])


class Chained(Jet):
    """A function of another jet. Its derivatives are spelt out only if a sum will not do."""

    def __init__(self, inner: Jet, value: Array, slope: Any, curvature: Any) -> None:
        self.inner, self.value, self.slope, self.curvature = inner, value, slope, curvature

    @cached_property
    def first(self) -> Sequence[Any]:  # type: ignore[override]
        return [self.slope * one for one in self.inner.first]

    @cached_property
    def second(self) -> Sequence[Any]:  # type: ignore[override]
        return self._second(self.slope, self.curvature, np.multiply)

    def _second(self, slope: Any, curvature: Any, product: Callable[..., Any]) -> list[Any]:
        first = self.inner.first
        bent = [curvature * one for one in first]
        return [
            product(slope, own) + product(bent[i], first[j])
            for own, (i, j) in zip(self.inner.second, pairs(len(first)), strict=True)
        ]

    def through(self, value: Array, slope: Any, curvature: Any) -> Jet:
        bend = slope * self.curvature + curvature * self.slope**2
        return Chained(self.inner, value, slope * self.slope, bend)

    def total(self, weights: Any = 1.0) -> Jet:
        dot = partial(_row_sums, self.value.shape)
        if not self.inner.first:
            return Jet(dot(self.value, weights), [], [])
        slope, curvature = weights * self.slope, weights * self.curvature
        first = [dot(slope, one) for one in self.inner.first]
        return Jet(dot(self.value, weights), first, self._second(slope, curvature, dot))


def _row_sums(shape: tuple[int, ...], a: Any, b: Any) -> Array:
    """The sum of a * b along each row of this shape."""
    if np.shape(a) != shape:
        a, b = np.broadcast_to(b, shape), a
    if np.shape(b) == shape:
        return np.vecdot(a, b)
    if np.shape(b) == shape[-1:]:
        return a @ b
    if np.shape(b)[-1:] in ((), (1,)):
        return a @ np.ones(shape[-1]) * np.ravel(b)
    return np.vecdot(a, b)


def by_differences(function: Callable[[dict[int, Any]], Array], units: Sequence[Any]) -> Jet:
    """The jet of a function of shifts in some coordinates, whose values are free of any unit.

    The function returns shape (rows, n). `units` bounds the scale of each coordinate, and a
    probe shortens it in the rows where the function changes faster than that.
    """
    centre, steps = function({}), []
    for i, unit in enumerate(units):
        change = np.abs(function({i: 1e-7 * unit}) - centre) / 1e-7
        speed = np.where(np.isfinite(change), change, 0.0).mean(axis=-1, keepdims=True)
        steps.append(STEP * unit / np.maximum(speed, 1.0))
    up, down = ([function({i: sign * h}) for i, h in enumerate(steps)] for sign in (1, -1))
    bend = [a + b - 2 * centre for a, b in zip(up, down, strict=True)]

    def second(i: int, j: int) -> Array:
        if i == j:
            return bend[i] / steps[i] ** 2
        both = sum(function({i: sign * steps[i], j: sign * steps[j]}) for sign in (1, -1))
        return (both - 2 * centre - bend[i] - bend[j]) / (2 * steps[i] * steps[j])

    first = [(a - b) / (2 * h) for a, b, h in zip(up, down, steps, strict=True)]
    return Jet(centre, first, [second(i, j) for i, j in pairs(len(steps))])
