"""A system fitted by maximum likelihood, to one set of samples or to many replications of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stress_strength.arrays import Array
from stress_strength.estimation.likelihood import common_shape_likelihood
from stress_strength.estimation.sample import Sample
from stress_strength.estimation.search import unknowns_of
from stress_strength.estimation.unknowns import Unknowns, shape_name
from stress_strength.probability.families import Distribution
from stress_strength.probability.systems import System
from stress_strength.probability.trapezoid import STRICT, Accuracy
from stress_strength.probability.vectorised import probabilities

# Above this failure probability, 1 minus it has too few digits to stand for R.
NEARLY_CERTAIN = 0.99


@dataclass(frozen=True)
class Model:
    """The first `strengths` samples are of strengths, and the rest of stresses."""

    samples: Sequence[Sample]
    strengths: int
    system: System
    common_shape: bool
    accuracy: Accuracy  # of R under resampled fits

    @property
    def groups(self) -> list[Sequence[Sample]]:
        """The samples that are fitted together."""
        return [self.samples] if self.common_shape else [[sample] for sample in self.samples]

    @property
    def shared(self) -> list[str]:
        return [shape_name(self.samples[0].family) or ""] * self.common_shape

    @property
    def unknowns(self) -> Unknowns:
        return unknowns_of(self.samples, self.shared)

    @cached_property
    def fits(self) -> list[Distribution]:
        return [fit for group in self.groups for fit in common_shape_likelihood(group)]

    def probability(
        self, fits: Sequence[Distribution], *, failure: bool, accuracy: Accuracy = STRICT
    ) -> Array:
        strengths, stresses = fits[: self.strengths], fits[self.strengths :]
        return probabilities(strengths, stresses, self.system, failure=failure, accuracy=accuracy)

    def log_odds(self, fits: Sequence[Distribution], accuracy: Accuracy = STRICT) -> Array:
        """ln(R / (1 - R)), from which both R and the failure probability follow in full."""
        fails = self.probability(fits, failure=True, accuracy=accuracy)
        holds = 1 - fails
        if (doomed := fails > NEARLY_CERTAIN).any():
            own = [fit.take(doomed) for fit in fits]
            holds[doomed] = self.probability(own, failure=False, accuracy=accuracy)
        return np.log(np.maximum(holds, STRICT.floor) / np.maximum(fails, STRICT.floor))
