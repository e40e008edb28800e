"""The warnings about the families of an answer, in plain words."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from stress_strength.core.estimation.fitted import Fitted
from stress_strength.core.estimation.minima import CLOSE
from stress_strength.extras.data_files.doubts import Effect, effect_of
from stress_strength.extras.fit import goodness
from stress_strength.extras.fit.answer import Candidate, SampleFit, Target
from stress_strength.extras.fit.checks.wild_values import WildValues
from stress_strength.extras.intervals.model import Model, units_in

SIGNIFICANCE = 0.05
SLIGHT_AIC_GAP, ALIKE_AIC_GAP, CLEAR_AIC_GAP = 2, 4, 10
# A tail is far beyond the data if the samples should have put less than this many values in it.
FEWEST_EXPECTED = 0.01
# The shipped coverage study starts at this size.
FEWEST_MEASURED = 10
# A close second peak matters if it moves the smaller of R and 1 - R this much.
DIFFERENT = 0.1


def about_the_fit(
    fits: Sequence[SampleFit], ranked: Sequence[Candidate], shared: Sequence[str]
) -> Iterator[str]:
    # A wild value or a misread test makes a family fit badly, and another family is no cure.
    misread = [fit for fit in fits if any(map(_explains_a_bad_fit, fit.measurements.warnings))]
    for fit in fits:
        yield from _about_a_sample(fit, is_misread=any(fit is one for one in misread))
    if misread:
        return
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


def _explains_a_bad_fit(warning: str) -> bool:
    return effect_of(warning) == Effect.MEANING or isinstance(warning, WildValues)


def about_the_tails(
    model: Model, smaller_probability: float, target: Target | None, ranked: Sequence[Candidate]
) -> Iterator[str]:
    """Whether R, or what the target allows, lies where next to no value was to be expected."""
    far = FEWEST_EXPECTED / sum(map(units_in, model.measured))
    beyond = ["R"] * (smaller_probability < far and not (target and target.sought))
    advice = "Compare the families."
    if target and target.bound_holds and target.stress_factor:
        stressed = model.stressed(target.stress_factor)
        if min(stressed.probability(model.fits, failure=f).item() for f in (False, True)) < far:
            beyond.append(f"{'the' if beyond else 'The'} {target.limit[0]}")
            alike = (one for one in ranked if one.chosen or one.aic < ranked[0].aic + ALIKE_AIC_GAP)
            limits = [x for one in alike if (x := getattr(one, target.limit_key)) is not None]
            if len(limits) > 1:
                advice = f"The families that fit give from {min(limits):.4g} to {max(limits):.4g}."
    if beyond:
        yield (
            f"{' and '.join(beyond)} rest{'s' * (len(beyond) == 1)} on tails far beyond the data, "
            f"where the choice of family matters more than the interval shows. {advice}"
        )


def about_the_search(model: Model, fits: Mapping[int, SampleFit]) -> Iterator[str]:
    """Fits that are not one clear peak. `fits` are by their places in the model."""
    for place, fit in fits.items():
        found, what = model.fits[place], f"{fit.family} fit to {fit.measurements.name!r}"
        if np.any(getattr(found, "unbounded", False)):
            yield (
                f"The {what} lies at a limit: its likelihood has no peak, and grows without bound "
                "as the end of the support nears the extreme value. That value was taken only as a "
                "bound on its unit."
            )
        elif np.any(found.at_limit):
            yield (
                f"The {what} lies at a limit of the family, with a parameter on a bound or at "
                "infinity. R is that of the limiting distribution, and the parameters mean little."
            )
        elif not fit.distribution.family.member(fit.distribution.values).valid:
            yield (
                f"In this unit, a parameter of the {what} is too large or too small to be written. "
                "R is not affected; to see them all, use a unit in which the values are near 1."
            )
    yield from _about_other_peaks(model, fits)


def _about_other_peaks(model: Model, fits: Mapping[int, SampleFit]) -> Iterator[str]:
    failure = model.probability(model.fits, failure=True).item()
    for group in model.unknowns.groups:
        found = [model.fits[i] for i in group]
        if not all(isinstance(one, Fitted) and one.lead < CLOSE for one in found):
            continue
        rivals = [one.rival if i in group else one for i, one in enumerate(model.fits)]
        other = model.probability(rivals, failure=True).item()
        if abs(other - failure) > DIFFERENT * min(failure, 1 - failure):
            first = fits[group[0]]
            yield (
                f"The {first.family} likelihood of {first.measurements.name!r} has another peak "
                f"that is nearly as high (ln L lower by {found[0].lead.item():.2g}), and gives a "
                f"different R: its failure probability is {other:.3g}."
            )


def _about_a_sample(fit: SampleFit, *, is_misread: bool) -> Iterator[str]:
    data = fit.measurements
    if data.pass_fail:
        yield from _about_a_pass_fail_test(fit)
        return
    if fit.p_value is not None and fit.p_value < SIGNIFICANCE and not is_misread:
        is_tied = 2 * len(np.unique(data.values[~data.censored])) <= data.failures
        yield (
            f"The {fit.family} family fits {data.name!r} badly (Anderson-Darling p = "
            f"{fit.p_value:.2g}). R and its interval assume that it fits, and may be wrong."
            + " Many of the values are tied, which alone can fail this test."
            * is_tied
        )
    if goodness.is_tabulated(data):
        yield (
            f"The fit to {data.name!r} was not tested, because so many failures share each value. "
            "The values were taken as exact; if they stand for wide classes, the interval is too "
            "narrow."
        )
    if data.failures < FEWEST_MEASURED:
        yield (
            f"{data.name!r} has only {data.failures} uncensored value{'s' * (data.failures > 1)}: "
            "too few to check the family, or to rely on the interval's stated level."
        )


def _about_a_pass_fail_test(fit: SampleFit) -> Iterator[str]:
    data = fit.measurements
    if (rarer := min(data.failures, data.units - data.failures)) < FEWEST_MEASURED // 2:
        yield (
            f"Only {rarer} of the units of {data.name!r} "
            f"{'failed' if rarer == data.failures else 'survived'}: too few to rely on the "
            "interval's stated level."
        )
    p_value = goodness.deviance_test(data, fit.distribution, len(fit.parameters) - len(fit.held))
    if p_value is not None and p_value < SIGNIFICANCE:
        yield (
            f"The {fit.family} family fits the shares of {data.name!r} that failed badly (deviance "
            f"p = {p_value:.2g}). R and its interval assume that it fits, and may be wrong."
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
