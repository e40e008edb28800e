"""One sample of measurements, and the checks that it can be fitted."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import stats

from stress_strength.arrays import Array
from stress_strength.core.estimation.assumptions import Assumptions
from stress_strength.core.estimation.sample import Sample
from stress_strength.core.sampling.design import Design
from stress_strength.core.sampling.life_tests import Progressive
from stress_strength.core.sampling.weights import Weights
from stress_strength.errors import InputError
from stress_strength.extras.data_files import obstacles
from stress_strength.extras.kaplan_meier import Ordered

MOST_UNITS = 10**12
_SAME_UNITS = {"n/mm2": "mpa", "мпа": "mpa", "mn/m2": "mpa", "kn/mm2": "gpa", "n/m2": "pa"}
_SAME_UNITS |= {"kpsi": "ksi", "кн": "kn", "hour": "h", "hr": "h", "lb": "lbf", "kg": "kgf"}


@dataclass(frozen=True)
class Measurements:
    """One sample, as `read_measurements` gives it and `fit` takes it.

    Attributes
    ----------
    name : str
        As the file spells it.
    values : array
        The numbers, in the order read.
    censored : array of bool
        True where a value is right-censored.
    rows : array of int
        Each value's row, numbered from 1 as in an editor or spreadsheet.
    source : str
        The file that it was read from, if any.
    notes : tuple of str
        What the reader decided by itself.
    counts : array of int
        The units behind each value.
    unit : str
        The unit of measurement, if the file gives one.
    warnings : tuple of str
        What the reader may have got wrong.
    design : Progressive, Records, RankedSet or RecordRankedSet, or None
        How the sample was taken, where `fit` was told.
    weighed : (Weights, int) or None
        Under that design, the values' weights in the likelihood, and the sample size.
    pass_fail : bool
        Whether the values are loads that were tried. A unit that is not `censored` then failed at
        its load or under it.
    batches : array of int, or None
        The group of each value, if a column of labels splits them into groups that differ.
    units, failures : int
        How many units there are in all, and how many of them failed.

    Examples
    --------
    >>> sample = Measurements.of("strength", [86, 87, 90], censored=[0, 0, 1], counts=[1, 2, 20])
    >>> sample.units, sample.failures
    (23, 3)
    """

    name: str
    values: Array
    censored: Array
    rows: Array
    source: str = ""
    notes: tuple[str, ...] = ()
    counts: Array = field(default_factory=lambda: np.ones(0))
    unit: str = ""
    warnings: tuple[str, ...] = ()
    design: Design | None = None
    weighed: Any = field(default=None, repr=False)
    pass_fail: bool = False
    batches: Array | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if not len(self.counts):
            object.__setattr__(self, "counts", np.ones(len(self.values), dtype=np.int64))

    @classmethod
    def of(cls, name: str, values: Any, censored: Any, counts: Any = None) -> "Measurements":
        """From the arrays, pandas columns or CensoredData that were passed as `name`."""
        if isinstance(values, stats.CensoredData):
            values, censored = _right_censored(name, values, censored, counts)
        if np.ma.is_masked(values):
            raise InputError(f"{name} has masked values; pass {name}.compressed()")
        numbers = _numbers(values, f"{name} must be a list of numbers")
        if numbers.ndim != 1:
            raise InputError(f"{name} must be a flat list of numbers, not of shape {numbers.shape}")
        # NaN is how pandas writes an empty cell. In an array, only those at the end are padding.
        missing = np.isnan(numbers)
        if not hasattr(values, "isna"):
            missing = np.logical_and.accumulate(missing[::-1])[::-1]

        def beside(given: Any, default: int, need: str) -> Array:
            numbers_given = (
                np.full(len(numbers), default) if given is None else _numbers(given, need)
            )
            if numbers_given.shape not in (numbers.shape, ((~missing).sum(),)):
                raise InputError(need)
            return (
                numbers_given[~missing] if numbers_given.shape == numbers.shape else numbers_given
            )

        flags = beside(
            censored, 0, need := f"{name} needs one censoring flag, true or false, for each value"
        )
        if not np.isin(flags, (0, 1)).all():
            raise InputError(need)
        units = beside(counts, 1, need := f"{name} needs one count, a whole number, for each value")
        if not ((units >= 0) & (units <= MOST_UNITS) & (units == np.floor(units))).all():
            raise InputError(need)
        kept, rows = units > 0, np.flatnonzero(~missing) + 1
        notes = (f"skipped {missing.sum()} missing (NaN) of {name!r}",) * bool(missing.any())
        return cls(
            name,
            numbers[~missing][kept],
            flags[kept].astype(bool),
            rows[kept],
            notes=notes,
            counts=units[kept].astype(np.int64),
        )

    @property
    def units(self) -> int:
        """How many units were measured, which without counts is the number of values."""
        return self.weighed[1] if self.design else int(self.counts.sum())

    @property
    def failures(self) -> int:
        return int(self.counts[~self.censored].sum())

    def repeated(self) -> "Measurements":
        """The same sample with one value for each unit."""
        each = np.repeat(np.arange(len(self.values)), self.counts)
        return replace(self._picked(each), counts=np.ones_like(each))

    def _picked(self, which: Array) -> "Measurements":
        arrays = ("values", "censored", "rows", "counts", *["batches"] * (self.batches is not None))
        return replace(self, **{name: getattr(self, name)[which] for name in arrays})

    def without(self, rows: Sequence[int]) -> "Measurements":
        """The same sample less the values in these rows."""
        return self._picked(~np.isin(self.rows, rows))

    def by_load(self) -> tuple[Array, Array, Array]:
        """The distinct values, how many units stand at each, and how many of those failed."""
        loads, place = np.unique(self.values, return_inverse=True)
        return (
            loads,
            np.bincount(place, self.counts),
            np.bincount(place, self.counts * ~self.censored),
        )

    def ordered(self) -> Ordered:
        """The values ascending, with Kaplan and Meier's estimates."""
        if isinstance(self.design, Progressive):
            return Ordered.of(self.values, self.weighed[0].take(0))
        return Ordered.of(self.values, Weights.of(self.censored, self.counts))

    def taken_by(self, design: Design, units: int | None) -> "Measurements":
        """The same values, as the outcome of a design with this many units on test."""
        if (
            self.censored.any()
            or self.pass_fail
            or (self.units > len(self.values) and design.has_places)
        ):
            raise self.error(
                "sampling already says what each value stands for, so list each value that was "
                "seen once, with no flags or counts"
            )
        listed = self.repeated()
        try:
            values, weights, size = design.weighed(listed.values, units)
        except InputError as error:
            raise listed.error(f"sampling: {error}", getattr(error, "index", None)) from None
        order = slice(None) if design.has_places else np.argsort(listed.values, kind="stable")
        added = len(values) - len(listed.values)  # the time at which a hybrid test stopped
        return replace(
            self,
            values=values,
            censored=np.arange(len(values)) >= len(listed.values),
            rows=np.pad(listed.rows[order], (0, added), mode="edge"),
            counts=np.ones(len(values), dtype=np.int64),
            design=design,
            weighed=(weights, size),
            batches=listed.batches
            if listed.batches is None
            else np.pad(listed.batches[order], (0, added)),
        )

    def error(self, cause: str, index: int | None = None) -> InputError:
        row = "" if index is None else f"{'row' if self.source else 'value'} {self.rows[index]}"
        where = [self.source, row, repr(self.name)] if self.source else [self.name, row]
        return InputError(f"{', '.join(filter(None, where))}: {cause}")

    def obstacle(self, told: Assumptions) -> InputError | None:
        """Why the family has no maximum-likelihood fit to this sample, if it plainly has none."""
        found = obstacles.in_the_values(self, told.family) or obstacles.to_an_estimate(self, told)
        return found and self.error(*found)

    def sample(self, told: Assumptions) -> Sample:
        """The sample as the estimators see it."""
        if error := self.obstacle(told):
            raise error
        if self.design:
            sample = Sample.weighted(told, self.values[None], self.weighed[0])
            sample.design, sample.size = self.design, self.units
            return sample
        if self.pass_fail:
            tried = Weights.tried(~self.censored[None], self.counts[None])
            return Sample.weighted(told, self.values[None], tried)
        weights = Weights.of(
            self.censored[None] if self.censored.any() else None,
            self.counts[None] if self.units > len(self.values) else None,
        )
        return Sample.weighted(told, self.values[None], weights)


def measurements_of(role: str, given: Any, censored: Any, counts: Any) -> list[Measurements]:
    """From one side's arguments of `fit`, which are each for one sample or list several."""
    listed = given if isinstance(given, list | tuple) else [given]
    if any(hasattr(one, "cdf") for one in listed[:1]):
        raise InputError(f"{role} takes measurements; give a distribution as known_{role}")
    several = listed is given and any(
        isinstance(one, Measurements | stats.CensoredData) or np.ndim(one) > 0 for one in listed[:1]
    )
    listed, beside = given if several else [given], {}
    for name, one in ((f"{role}_censored", censored), (f"{role}_count", counts)):
        beside[name] = [None] * len(listed) if one is None else one if several else [one]
        if len(beside[name]) != len(listed):
            raise InputError(f"{name} must have one list, or None, for each {role}")
    samples = []
    for i, (one, *beside_one) in enumerate(zip(listed, *beside.values(), strict=True)):
        if not isinstance(one, Measurements):
            one = Measurements.of(f"{role}[{i}]" if several else role, one, *beside_one)
        elif named := [name for name in beside if beside[name][i] is not None]:
            raise InputError(f"{named[0]} cannot be given for a sample read from a file")
        samples.append(one)
    return samples


def check_units(samples: Sequence[Measurements]) -> None:
    """Refuse samples that are known to be in different units."""
    by_unit = {}
    for sample in samples:
        unit = re.sub(r"[\s^.]|(?<=\w\w)s$", "", unicodedata.normalize("NFKC", sample.unit).lower())
        by_unit[_SAME_UNITS.get(unit, unit)] = sample
    by_unit.pop("", None)
    if len(by_unit) > 1:
        one, other, *_ = by_unit.values()
        raise one.error(
            f"this is in {one.unit}, but {other.name!r} is in {other.unit}; convert one of them, "
            "or write the same unit for both if they are alike"
        )


def _numbers(given: Any, need: str) -> Array:
    try:
        if hasattr(given, "isna"):  # pandas, whose NA is not a float
            given = given.astype("Float64").to_numpy(dtype=float, na_value=np.nan)
        return np.atleast_1d(np.asarray(given, dtype=float))
    except (TypeError, ValueError) as error:
        raise InputError(f"{need}: {error}") from None


def _right_censored(name: str, data: Any, censored: Any, counts: Any) -> tuple[Array, Array]:
    if censored is not None or counts is not None:
        raise InputError(f"{name} is CensoredData, which takes no flags or counts beside it")
    # SciPy offers no public way to read these, so its public counts must bear them out.
    parts = ("_left", "_interval", "_uncensored", "_right")
    left, interval, exact, right = (getattr(data, part, ()) for part in parts)
    for kind, values in (("left", left), ("interval", interval)):
        if len(values):
            raise InputError(
                f"{name} has {kind}-censored values; only right censoring is supported"
            )
    if (len(exact) + len(right), len(right)) != (len(data), data.num_censored()):
        raise InputError(f"{name}: this SciPy's CensoredData cannot be read; pass {name}_censored")
    return np.concatenate([exact, right]), np.arange(len(data)) >= len(exact)
