"""The Monte Carlo loop: it cuts a study into chunks, runs or recalls each, and adds them up."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Literal

from stress_strength.errors import InputError
from stress_strength.simulation.checkpoints import Checkpoints
from stress_strength.simulation.draw import MOST_ROWS, Analysis, Setting
from stress_strength.simulation.results import Results
from stress_strength.simulation.scenario import Scenario, Sizes
from stress_strength.simulation.tally import Tally
from stress_strength.simulation.workers import Chunk, tally_chunks

BLOCKS_PER_CHUNK = 32


def simulate(
    scenarios: Sequence[Scenario],
    sample_sizes: Sequence[int | Sizes],
    analyse: Analysis,
    *,
    seed: int,
    replications: int,
    workers: int | Literal["auto"] = "auto",
    scheduler: str | None = None,
    checkpoints: Path | None = None,
    progress: Callable[[int, int], None] | None = None,
    block_rows: int = MOST_ROWS,
) -> Results:
    """Run `analyse` on every scenario at every size.

    The results do not depend on `workers` or `scheduler`. Finished chunks are kept under
    `checkpoints`, if given. `progress` is told the replications done and their total. A slow
    analysis can ask for fewer `block_rows`, which changes the random streams.

    >>> import stress_strength as ss
    >>> alike = Scenario("alike", strength=ss.rayleigh(scale=1), stress=ss.rayleigh(scale=1))
    >>> results = simulate([alike], [20], ss.analysis(["ML"]), seed=1, replications=2000)
    >>> round(results.measure("mean").value.item(), 1)
    0.5
    """
    sizes = [tuple(size) if isinstance(size, Sequence) else (size, size) for size in sample_sizes]
    settings = [Setting(one, (n, m), seed, block_rows) for one in scenarios for n, m in sizes]
    if len({setting.key for setting in settings}) < len(settings):
        raise InputError("scenarios must have different names, and sample_sizes must not repeat")
    if replications < 2 or not settings:
        raise InputError("a simulation needs a scenario, a sample size and two replications")
    for scenario in scenarios:
        scenario.require_estimable()
    store = Checkpoints(checkpoints, analyse, settings)
    total, done = replications * len(settings), 0
    tallies: dict[tuple[str, int, int], Tally] = {}

    chunks, candidates = itertools.tee((c, store.has(c)) for c in _chunks(settings, replications))
    missing = (chunk for chunk, saved in candidates if not saved)
    with closing(tally_chunks(analyse, missing, total, workers, scheduler)) as computed:
        # Adding in a fixed order keeps even the last digit the same.
        for chunk, saved in chunks:
            tally = store.load(chunk) if saved else next(computed)
            if tally is None:
                tally, saved = chunk.tally(analyse), False
            if not saved:
                store.save(chunk, tally)
            key = chunk.setting.key
            tallies[key] = tallies[key] + tally if key in tallies else tally
            done += chunk.stop - chunk.start
            if progress:
                progress(done, total)
    return Results(settings, tallies, replications)


def _chunks(settings: Sequence[Setting], replications: int) -> Iterator[Chunk]:
    for setting in settings:
        length = BLOCKS_PER_CHUNK * setting.block_rows
        for start in range(0, replications, length):
            yield Chunk(setting, start, min(start + length, replications))
