"""The warnings about the families of an answer, in plain words."""

from collections.abc import Iterator, Sequence

import numpy as np

from stress_strength.statistics.inference import goodness
from stress_strength.statistics.inference.answer import Candidate, SampleFit

SIGNIFICANCE = 0.05
SLIGHT_AIC_GAP, CLEAR_AIC_GAP = 2, 10
# The shipped coverage study starts at this size.
FEWEST_MEASURED = 10


def about_the_fit(
    fits: Sequence[SampleFit], ranked: Sequence[Candidate], shared: Sequence[str]
) -> Iterator[str]:
    for fit in fits:
        yield from _about_a_sample(fit)
    chosen = next(one for one in ranked if one.chosen)
    apart = [one for fit in fits for one in fit.families if one.chosen]
    if shared and len(apart) == len(fits):
        gain = sum(one.log_likelihood for one in apart) - chosen.log_likelihood
        more = sum(one.parameters for one in apart) - chosen.parameters
        if (p_value := goodness.likelihood_ratio_test(gain, more)) < SIGNIFICANCE:
            what = (
                "shape" if chosen.shape == "common" and len(shared) == 1 else " and ".join(shared)
            )
            yield f"The data contradict a common {what} (likelihood-ratio p = {p_value:.2g})."
    together = list(_about_a_rival(ranked, ""))
    yield from together
    for fit in fits if len(fits) > 1 else ():
        if not together or (fit.families[:1] and fit.families[0].family != ranked[0].family):
            yield from _about_a_rival(fit.families, f" {fit.measurements.name!r}")


def _about_a_sample(fit: SampleFit) -> Iterator[str]:
    own = fit.measurements
    if fit.p_value is not None and fit.p_value < SIGNIFICANCE:
        is_tied = 2 * len(np.unique(own.values[~own.censored])) <= own.failures
        yield (
            f"The {fit.family} family fits {own.name!r} badly (Anderson-Darling p = "
            f"{fit.p_value:.2g}). R and its interval assume that it fits, and may be wrong."
            + " Many of the values are tied, which alone can fail this test."
            * is_tied
        )
    if goodness.is_tabulated(own):
        yield (
            f"The fit to {own.name!r} was not tested, because so many failures share each value. "
            "The values were taken as exact; if they stand for wide classes, the interval is too "
            "narrow."
        )
    if own.failures < FEWEST_MEASURED:
        yield (
            f"{own.name!r} has only {own.failures} uncensored value{'s' * (own.failures > 1)}: too "
            "few to check the family, or to rely on the interval's stated level."
        )


def _about_a_rival(ranked: Sequence[Candidate], sample: str) -> Iterator[str]:
    """A family that fits much better, or somewhat better and with ten times the risk."""
    chosen = next((one for one in ranked if one.chosen), None)
    if chosen is None:
        return
    for one in ranked:
        gap, risk = chosen.aic - one.aic, one.failure_probability
        is_riskier = (risk or 0) > 10 * (chosen.failure_probability or 0)
        if risk is not None and gap > (SLIGHT_AIC_GAP if is_riskier else CLEAR_AIC_GAP):
            yield (
                f"The {one.family} family fits{sample} {'much ' * (gap > CLEAR_AIC_GAP)}better "
                f"(AIC lower by {gap:.1f}), and gives a failure probability of {risk:.3g}."
            )
            return
