"""`sampling` for measurements: the design that each side's samples were taken by."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats

from stress_strength.core.names import SIDES, fold, spelt
from stress_strength.core.sampling.design import Design
from stress_strength.core.sampling.ranked_sets import RankedSet
from stress_strength.core.sampling.records import RecordRankedSet
from stress_strength.errors import InputError
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.keys.sampling import SamplingSection
from stress_strength.running.parameters.fields import Size
from stress_strength.running.parameters.problems import KeyProblem
from stress_strength.running.parameters.schema import means, validate

# A rank correlation that another reading of the rows must gain before we mention it.
CLEARLY_BETTER = 0.4


class MeasuredSampling(SamplingSection):
    units: Size | None = means(
        "type_2, progressive: units put on test, unless the removals are listed", default=None
    )

    def check(self) -> None:
        if self.units and self.kind not in ("type_2", "progressive"):
            raise KeyProblem("applies only to a life test", "units")
        is_test = self.kind in ("type_2", "progressive")
        if is_test and not (self.units or isinstance(self.removals, list)):
            raise KeyProblem("is required: how many units were put on test", "units")
        self.design(1)

    def design(self, listed: int) -> Design:
        """Unless the test could stop early, its failures are the values that are `listed`."""
        keys = self.model_dump(exclude={"units"}, exclude_none=True)
        may_stop = self.time_limit is not None and self.adaptive is not True
        if self.units and not may_stop and not isinstance(self.removals, list):
            keys = {"failures": listed} | keys
        return SamplingSection.model_construct(**keys).build()


def for_each_side(sampling: Any) -> Sequence[Any]:
    """The strength's and the stress's, from one for both, a pair, or a mapping by side."""
    if isinstance(sampling, Mapping) and sampling and all(map(_is_side, sampling)):
        return [sampling.get(spelt(side, sampling)) for side in SIDES]
    pair = sampling if isinstance(sampling, list | tuple) else [sampling] * 2
    if len(pair) != 2:
        raise InputError("must be one design for both sides, or a pair [strength, stress]")
    return pair


def _is_side(key: object) -> bool:
    return fold(key) in SIDES


def as_keys(given: Any) -> Any:
    """A kind that needs no other key may stand alone, and a plain sample needs none."""
    kind = (
        given.get(spelt("kind", given)) if isinstance(given, Mapping) and len(given) == 1 else given
    )
    if isinstance(kind, str):
        return None if fold(kind) in ("none", "complete", "plain") else {"kind": kind}
    return given


def taken_by(measured: Measurements, sampling: Any) -> Measurements:
    """`sampling` is a design, its keys, or None."""
    if (sampling := as_keys(sampling)) is None:
        return measured
    design, units = sampling, None
    if not isinstance(sampling, Design):
        keys = validate(MeasuredSampling, sampling, "sampling")
        design, units = keys.design(measured.units), keys.units
    taken = measured.taken_by(design, units)
    notes, warnings = _about(taken, design), [design.caution(taken.units), _misordered(taken)]
    return replace(
        taken, notes=(*taken.notes, *notes), warnings=(*taken.warnings, *filter(None, warnings))
    )


def _about(measured: Measurements, design: Design) -> list[str]:
    if isinstance(design, RankedSet):
        return [f"took {measured.name!r} to have the ranks 1 to {design.set_size} in turn"]
    if isinstance(design, RecordRankedSet):
        return [f"took the i-th value of {measured.name!r} for the i-th record of its sequence"]
    return []


def _misordered(measured: Measurements) -> str:
    """Ranked sets are often filed rank by rank, which we would misread in silence."""
    design, places = measured.design, np.arange(len(measured.values))
    if not isinstance(design, RankedSet) or not 1 < design.set_size < len(places):
        return ""
    readings = [places % design.set_size, places * design.set_size // len(places)]
    ours, other = (stats.spearmanr(one, measured.values).statistic for one in readings)
    if other > ours + CLEARLY_BETTER:
        return (
            f"{measured.name!r} looks listed rank by rank, or sorted, and not cycle by cycle. If "
            "so, these results are wrong: list the ranks in turn, 1, 2, ..., 1, 2, ..."
        )
    return ""
