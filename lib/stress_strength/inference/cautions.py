"""The warnings that go with an answer, in plain words."""

from collections.abc import Iterator, Sequence

from stress_strength.inference import goodness
from stress_strength.inference.answer import Candidate, SampleFit

SIGNIFICANCE = 0.05
CLEAR_AIC_GAP = 10
# The shipped coverage study starts at this size.
FEWEST_MEASURED = 10


def about_the_fit(fits: Sequence[SampleFit], ranked: Sequence[Candidate]) -> Iterator[str]:
    chosen = next(one for one in ranked if one.chosen)
    for fit in fits:
        name, failed = fit.measurements.name, (~fit.measurements.censored).sum()
        if fit.p_value is not None and fit.p_value < SIGNIFICANCE:
            yield (
                f"The {chosen.family} family fits {name!r} badly (Anderson-Darling p = "
                f"{fit.p_value:.2g}). R and its interval assume that it fits, and may be wrong."
            )
        if failed < FEWEST_MEASURED:
            yield (
                f"{name!r} has only {failed} uncensored value{'s' * int(failed > 1)}: too few to "
                "check the family, or to rely on the interval's stated level."
            )
    free = next(
        (one for one in ranked if (one.family, one.shape) == (chosen.family, "separate")), None
    )
    if chosen.shape == "common" and free:
        gain = free.log_likelihood - chosen.log_likelihood
        p_value = goodness.likelihood_ratio_test(gain, free.parameters - chosen.parameters)
        if p_value < SIGNIFICANCE:
            yield f"The data contradict a common shape (likelihood-ratio p = {p_value:.2g})."
    if chosen.aic - ranked[0].aic > CLEAR_AIC_GAP:
        yield (
            f"The {ranked[0].family} family fits much better (AIC lower by "
            f"{chosen.aic - ranked[0].aic:.1f}), and gives a failure probability of "
            f"{ranked[0].failure_probability:.3g}."
        )
