"""The Monte Carlo loop: it cuts a study into chunks, runs or recalls each, and adds them up."""

import itertools
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from numbers import Real
from typing import Literal

from stress_strength.core.simulation.draw import MOST_ROWS, Analysis, Setting
from stress_strength.core.simulation.results import Results
from stress_strength.core.simulation.scenario import Scenario, Sizes
from stress_strength.core.simulation.tally import Tally
from stress_strength.errors import DesignWarning, InputError
from stress_strength.running.engine.checkpoints import Checkpoints
from stress_strength.running.engine.workers import Chunk, tally_chunks

BLOCKS_PER_CHUNK = 32


def simulate(
    scenarios: Sequence[Scenario],
    sample_sizes: Sequence[int | Sizes] | Mapping[str, Sequence[int | Sizes]],
    analyse: Analysis,
    *,
    seed: int,
    replications: int,
    workers: int | Literal["auto"] = "auto",
    scheduler: str | None = None,
    checkpoints: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
    block_rows: int = MOST_ROWS,
) -> Results:
    """Draw samples from every scenario at every size, and measure the estimates of R.

    Each sample has its own random stream, named by the seed, the scenario's name and the sizes.
    So the results do not depend on the workers, or on what else is simulated.

    Parameters
    ----------
    scenarios : list of Scenario
        With different names.
    sample_sizes : list of int or (int, int), or dict
        Each is a size for both sides, or the strength's and the stress's. A dict has such a list
        for each scenario's name.
    analyse : callable
        What `analysis` gives, or any function from a block of replications to a dict of arrays,
        each with one estimate of R a replication. NaN marks a failure.
    seed : int
        The seed of the random streams.
    replications : int
        Their number in each setting, at least 2.
    workers : int or "auto", default "auto"
        Local processes. "auto" uses every core once a run looks longer than about ten seconds.
    scheduler : str, optional
        The address of a Dask scheduler, to send the work to in place of local processes.
    checkpoints : path, optional
        A folder for finished chunks, from which a stopped run resumes if its code and data are
        unchanged. To see which files are read, this adds an audit hook to the process.
    progress : callable, optional
        It is told the replications done and their total.
    block_rows : int, default 4096
        The most replications that are analysed at once. A slow analysis can ask for fewer, which
        changes the random streams.

    Returns
    -------
    Results
        The measures with their Monte Carlo standard errors, and paired comparisons.

    Examples
    --------
    >>> import stress_strength as ss
    >>> alike = ss.Scenario("alike", strength=ss.rayleigh(scale=1), stress=ss.rayleigh(scale=1))
    >>> results = ss.simulate([alike], [20], ss.analysis(["ML"]), seed=1, replications=2000)
    >>> round(results.measure("mean").value.item(), 1)
    0.5
    """
    scenarios = [scenarios] if isinstance(scenarios, Scenario) else list(scenarios)
    for scenario in scenarios:
        if not isinstance(scenario, Scenario):
            raise InputError(f"scenarios: each must be a Scenario, but one is {scenario!r}")
    if not callable(analyse):
        raise InputError("analyse: must be a function, such as analysis(['ML']) gives")
    sized = [(one, sizes) for one in scenarios for sizes in _sizes_of(one, sample_sizes)]
    if not isinstance(seed, Real | str | tuple | list | None):
        raise InputError(f"seed: must be a whole number, but is {seed!r}")
    replications = _whole("replications", replications, 2)
    workers = workers if workers == "auto" else _whole("workers", workers, 1)
    block_rows = _whole("block_rows", block_rows, 1)
    settings = [Setting(one, sizes, seed, block_rows) for one, sizes in sized]
    if len({setting.key for setting in settings}) < len(settings):
        raise InputError("scenarios must have different names, and sample_sizes must not repeat")
    if not settings:
        raise InputError("a simulation needs a scenario and a sample size")
    for scenario in scenarios:
        scenario.require_estimable()
    for caution in dict.fromkeys(text for one in settings for text in one.cautions):
        warnings.warn(caution, DesignWarning, stacklevel=2)
    store = Checkpoints(checkpoints, analyse, settings)
    total, done = replications * len(settings), 0
    tallies: dict[tuple[str, int, int], Tally] = {}

    chunks, candidates = itertools.tee((c, store.has(c)) for c in _chunks(settings, replications))
    missing = (chunk for chunk, saved in candidates if not saved)
    watched = bool(store.folders)
    with closing(tally_chunks(analyse, missing, total, workers, scheduler, watched)) as computed:
        # Adding in a fixed order keeps even the last digit the same.
        for chunk, saved in chunks:
            tally = store.load(chunk) if saved else None
            if tally is None:
                tally, read = chunk.tally(analyse, watched) if saved else next(computed)
                store.note(read)
                store.save(chunk, tally)
            key = chunk.setting.key
            tallies[key] = tallies[key] + tally if key in tallies else tally
            done += chunk.stop - chunk.start
            if progress:
                progress(done, total)
    return Results(settings, tallies, replications)


def _whole(name: str, value: object, least: int) -> int:
    if not (isinstance(value, Real) and float(value).is_integer()):
        raise InputError(f"{name}: must be a whole number, but is {value!r}")
    if float(value) < least:
        raise InputError(f"{name}: must be at least {least}, but is {value}")
    return int(value)  # type: ignore[call-overload]


def _sizes_of(scenario: Scenario, given: object) -> list[Sizes]:
    if isinstance(given, Mapping):
        if scenario.name not in given:
            raise InputError(f"sample_sizes: there are none for the scenario {scenario.name!r}")
        given = given[scenario.name]
    return [_sizes(size) for size in (given if isinstance(given, Iterable) else [given])]


def _sizes(size: object) -> Sizes:
    pair = list(size) if isinstance(size, Iterable) and not isinstance(size, str) else [size] * 2
    if len(pair) != 2:
        raise InputError(f"sample_sizes: each is one size or a pair, but one is {size!r}")
    return _whole("sample_sizes", pair[0], 1), _whole("sample_sizes", pair[1], 1)


def _chunks(settings: Sequence[Setting], replications: int) -> Iterator[Chunk]:
    for setting in settings:
        length = BLOCKS_PER_CHUNK * setting.block_rows
        for start in range(0, replications, length):
            yield Chunk(setting, start, min(start + length, replications))
