"""The warnings about an interval, in plain words."""

from collections.abc import Iterator

from stress_strength.inference import resampling
from stress_strength.inference.choice import RESAMPLED
from stress_strength.inference.intervals import Intervals
from stress_strength.inference.model import units_in
from stress_strength.probability.vectorised import STRICT


def about_the_interval(
    intervals: Intervals, method: str, smaller_probability: float
) -> Iterator[str]:
    model = intervals.model
    if smaller_probability < STRICT.floor:
        yield f"R is within {STRICT.floor:g} of 0 or 1, which is as close as we can compute."
    if smaller_probability * sum(map(units_in, model.measured)) < 0.01:
        yield (
            "R rests on tails far beyond the data, where the choice of family matters more than "
            "the interval shows. Compare the families."
        )
    if method not in RESAMPLED:
        return
    if failed := intervals.resampled.failed.item():
        yield (
            f"{failed} of {intervals.resampled.count} resamples had too few failures for an "
            "estimate. The interval rests on the others."
        )
    groups = [[model.samples[i] for i in group] for group in model.unknowns.groups]
    if any(resampling.has_few_failures(g) and not resampling.is_redrawn(g) for g in groups):
        yield "The samples are too large to redraw, yet few values failed: the interval is rough."
