"""Seeded blocks of replications.

Every sample of every block has a random stream of its own, named by the seed, the scenario's
name, the sizes and its place. So no result depends on what else is simulated, or by whom.
"""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stress_strength.arrays import Array
from stress_strength.estimation.sample import Sample
from stress_strength.probability.families import Distribution
from stress_strength.simulation.scenario import Scenario, Sizes

VALUES_PER_BLOCK = 2**17
MOST_ROWS = 4096


@dataclass(frozen=True)
class Draw:
    """A block of replications of one scenario at one pair of sizes."""

    scenario: Scenario
    sizes: Sizes
    seed: int
    block: int
    rows: int

    def _stream(self, place: int) -> np.random.Generator:
        numbers = (self.seed, *self.sizes, self.block, place)
        name = " ".join([*map(str, numbers), self.scenario.name])
        return np.random.default_rng(np.frombuffer(hashlib.sha256(name.encode()).digest(), "<u4"))

    def spare_stream(self) -> np.random.Generator:
        """Random numbers for resampling, apart from those of the samples."""
        return self._stream(len(self.scenario.populations))

    @cached_property
    def samples(self) -> list[Sample]:
        """One (rows, n) sample for each strength, then one for each stress."""
        sized = zip(self.scenario.populations, self.scenario.sample_sizes(self.sizes), strict=True)
        return [one.sample(self._stream(i), self.rows, n) for i, (one, n) in enumerate(sized)]

    def reliability(self, fits: Sequence[Distribution]) -> Array:
        """R under these fits, one for each sample."""
        return self.scenario.reliability_under(fits)

    def plug_in(self, estimator: Callable[[Sample], Distribution]) -> Array:
        """Fit every sample with one estimator, and put the fits into the system's R."""
        return self.reliability([sample.once(estimator) for sample in self.samples])


# From a block to named arrays with one value a replication; NaN marks a failure.
Analysis = Callable[[Draw], Mapping[str, Array]]


@dataclass(frozen=True)
class Setting:
    """One scenario at one pair of sizes, and the way its replications are cut into blocks."""

    scenario: Scenario
    sizes: Sizes
    seed: int
    most_rows: int = MOST_ROWS

    @property
    def key(self) -> tuple[str, int, int]:
        return (self.scenario.name, *self.sizes)

    @property
    def block_rows(self) -> int:
        return max(1, min(self.most_rows, VALUES_PER_BLOCK // max(self.sizes)))

    @np.errstate(all="ignore")
    def analysed(self, analyse: Analysis, start: int, stop: int) -> dict[str, Array]:
        """The analysis of replications start to stop, where start begins a block."""
        blocks = []
        for first in range(start, stop, self.block_rows):
            rows = min(self.block_rows, stop - first)
            block = analyse(
                Draw(self.scenario, self.sizes, self.seed, first // self.block_rows, rows)
            )
            for name, values in block.items():
                if np.shape(values) != (rows,):
                    raise ValueError(
                        f"{name} must give one value for each of {rows} replications, "
                        f"not an array of shape {np.shape(values)}"
                    )
            blocks.append(block)
        return {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}

    def replication(self, number: int) -> list[Array]:
        """The samples of one replication, counted from 0: the strengths, then the stresses."""
        block, row = divmod(number, self.block_rows)
        draw = Draw(self.scenario, self.sizes, self.seed, block, row + 1)
        return [sample.values[row] for sample in draw.samples]
