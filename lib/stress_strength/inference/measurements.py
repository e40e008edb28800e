"""One sample of measurements, and the checks that it can be fitted."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from stress_strength.arrays import Array
from stress_strength.errors import InputError
from stress_strength.probability.families import Family


@dataclass(frozen=True)
class Measurements:
    """One sample. `source` is the file that it was read from, if any."""

    name: str  # as the file spells it
    values: Array
    censored: Array  # True where the value is right-censored
    rows: Array  # numbered from 1, as in an editor or spreadsheet
    source: str = ""
    notes: tuple[str, ...] = ()  # what the reader decided by itself, for showing to the user

    @classmethod
    def of(cls, name: str, values: Any, censored: Any) -> "Measurements":
        """From the arrays that a caller passed as the argument `name`."""
        if np.ma.is_masked(values):
            raise InputError(f"{name} has masked values; pass {name}.compressed()")
        try:
            numbers = np.atleast_1d(np.asarray(values, dtype=float))
        except (TypeError, ValueError) as error:
            raise InputError(f"{name} must be a list of numbers: {error}") from None
        if numbers.ndim != 1:
            raise InputError(f"{name} must be a flat list of numbers, not of shape {numbers.shape}")
        flags = np.zeros(len(numbers), dtype=bool) if censored is None else np.asarray(censored)
        if flags.shape != numbers.shape or not np.isin(flags, (0, 1)).all():
            raise InputError(f"{name} needs one censoring flag, true or false, for each value")
        return cls(name, numbers, flags.astype(bool), np.arange(1, len(numbers) + 1))

    def _error(self, cause: str, index: int | None = None) -> InputError:
        row = "" if index is None else f"{'row' if self.source else 'value'} {self.rows[index]}"
        where = [self.source, row, repr(self.name)] if self.source else [self.name, row]
        return InputError(f"{', '.join(filter(None, where))}: {cause}")

    def obstacle(self, family: Family, shape_known: bool) -> InputError | None:
        """Why the family has no maximum-likelihood fit to this sample, if it has none."""
        values, failed = self.values, self.values[~self.censored]
        for index in np.flatnonzero(~np.isfinite(values))[:1]:
            return self._error(f"{values[index]} is not a finite number", index)
        for index in np.flatnonzero((values <= 0) & family.logarithmic)[:1]:
            return self._error(
                f"{values[index]:g} is {'negative' if values[index] else 'zero'}, and the "
                f"{family.name} family takes only positive values; correct it, or choose normal",
                index,
            )
        if not len(values):
            return self._error("there are no values, so there is no estimate")
        if not len(failed):
            return self._error("every value is censored; with no failure there is no estimate")
        if shape_known or family.straighten(failed.min()) < family.straighten(values.max()):
            return None
        if len(values) == 1:
            cause = "there is only one value"
        elif values.min() == values.max():
            cause = f"all {len(values)} values are equal"
        else:
            cause = "the only failures are at the largest value"
        return self._error(f"{cause}, which shows no scatter, so there is no estimate of the shape")
