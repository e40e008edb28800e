"""The chosen families and their rivals, ranked by AIC for each sample and for all together.

Akaike (1974), A new look at the statistical model identification, IEEE Transactions on Automatic
    Control 19, 716-723.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from stress_strength.core.estimation.assumptions import Assumptions
from stress_strength.core.estimation.data_unit import as_assumed
from stress_strength.core.estimation.likelihood import log_likelihood, maximum_likelihood
from stress_strength.core.estimation.sample import Sample
from stress_strength.core.estimation.unknowns import shape_name
from stress_strength.core.families.base import Family, Member
from stress_strength.core.families.catalogue import BUILT_IN
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.fit.answer import Candidate, Target
from stress_strength.extras.fit.goodness import COSTLY_RESAMPLES, Tests, tests_of_fit
from stress_strength.extras.intervals.model import Model


@dataclass(frozen=True)
class Trial:
    """A fit to the sample that has this `place` in the model."""

    place: int
    assumptions: Assumptions
    fit: Member
    log_likelihood: float

    @classmethod
    def of(cls, place: int, sample: Sample, fit: Member) -> "Trial":
        return cls(place, sample.assumptions, fit, log_likelihood(sample, fit).item())


class Ranking:
    """`samples` and `data` are by their places in the model. The `defined` families join in."""

    def __init__(
        self,
        model: Model,
        samples: dict[int, Sample],
        data: dict[int, Measurements],
        defined: Iterable[Family],
    ) -> None:
        self.model, self.samples, self.places = model, samples, list(data)
        self.data = data
        self.fits = {i: as_assumed(model.fits[i], one.assumptions) for i, one in samples.items()}
        by_name = {one.name: one for one in (*BUILT_IN, *defined)}
        rivals = [Assumptions(one, one.held) for one in by_name.values()]
        for assumed in (one.assumptions for one in samples.values()):
            rivals += [assumed] * (assumed not in rivals)
        self.trials = [[*self._trials(assumed, data)] for assumed in rivals]

    def together(
        self, target_under: Callable[[Mapping[int, Assumptions] | None], Target | None]
    ) -> tuple[Candidate, ...]:
        """The chosen model, and each family that fits every sample with no more assumed.

        `target_under` is given a rival's assumptions, or None for the chosen ones.
        """
        model = self.model
        chosen = [Trial.of(i, self.samples[i], self.fits[i]) for i in self.places]
        first = self._candidate(chosen, chosen=True, shared=model.shared)
        found = [first.allowing(target_under(None))]
        for trials in self.trials:
            is_chosen = all(map(self._is_chosen, trials)) and not model.shared
            if len(trials) == len(self.places) and not is_chosen and self._is_rival(trials):
                target = target_under({one.place: one.assumptions for one in trials})
                found.append(self._candidate(trials, chosen=False).allowing(target))
        return tuple(sorted(found, key=lambda one: one.aic))

    def alone(
        self, place: int, tested: Tests, rng: np.random.Generator | None
    ) -> tuple[Candidate, ...]:
        """The families for one sample, which then shares no parameter.

        The chosen one has been `tested`. Its rivals are too, if there is an `rng` for that.
        """

        def tests(one: Trial) -> Tests:
            if self._is_chosen(one) or not rng:
                return tested if self._is_chosen(one) else Tests()
            return tests_of_fit(self.data[place], one.assumptions, rng, one.fit, COSTLY_RESAMPLES)

        trials_here = (one for trials in self.trials for one in trials if one.place == place)
        found = (
            replace(self._candidate([one], chosen=self._is_chosen(one)), **tests(one)._asdict())
            for one in trials_here
            if self._is_chosen(one) or self._is_rival([one])
        )
        return tuple(sorted(found, key=lambda one: one.aic))

    def _is_chosen(self, trial: Trial) -> bool:
        return trial.assumptions == self.samples[trial.place].assumptions

    def _is_rival(self, trials: Sequence[Trial]) -> bool:
        """What the user knows of one sample is not assumed of another."""
        return trials[0].assumptions.known == trials[0].assumptions.family.held

    def _candidate(
        self, trials: Sequence[Trial], *, chosen: bool, shared: Sequence[str] = ()
    ) -> Candidate:
        fits, assumed = list(self.model.fits), [one.assumptions for one in trials]
        for one in trials:
            fits[one.place] = one.fit
        likelihood = sum(one.log_likelihood for one in trials)
        count = self.model.unknowns.count if shared else sum(one.unknowns for one in assumed)
        failure = self.model.probability(fits, failure=True).item()
        return Candidate(
            family=":".join(dict.fromkeys(one.family.name for one in assumed)),
            shape=_treatment_of_shape(assumed, shared),
            aic=2 * count - 2 * likelihood,
            log_likelihood=likelihood,
            parameters=count,
            failure_probability=failure if np.isfinite(failure) else None,
            chosen=chosen,
            bic=count * math.log(sum(self.data[one.place].units for one in trials))
            - 2 * likelihood,
            shared=tuple(shared),
        )

    def _trials(self, assumed: Assumptions, data: dict[int, Measurements]) -> Iterator[Trial]:
        for place, measured in data.items():
            if not measured.obstacle(assumed):
                sample = measured.sample(assumed)
                fitted = assumed == self.samples[place].assumptions and not self.model.shared
                fit = self.fits[place] if fitted else maximum_likelihood(sample)
                if fit.valid.all() and np.isfinite(
                    (trial := Trial.of(place, sample, fit)).log_likelihood
                ):
                    yield trial


def _treatment_of_shape(assumed: Sequence[Assumptions], shared: Sequence[str]) -> str:
    if all(one.spread is not None or shape_name(one.family) in one.known for one in assumed):
        return "known"
    return "common" if shape_name(assumed[0].family) in shared else "separate"
