"""How time and memory grow with workers, replications and rows, and the time to reproduce."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import nbformat
import numpy as np

from benchmarks.measuring import Ratio, python, quickest
from benchmarks.speed import WEIBULLS, study

STUDY = """
import stress_strength as ss
pair = ss.Scenario("a", strength=ss.weibull(shape=3, scale=2), stress=ss.weibull(shape=2, scale=1))
ss.simulate([pair], [30], ss.analysis(["ML"]), seed=1, replications={}, workers=1).table
"""
IMPORTS = "import numpy, scipy.stats, pandas, matplotlib.pyplot"


def workers() -> Iterator[Ratio]:
    count = 12_000_000
    one, two = quickest(
        *(lambda n=n: study(WEIBULLS, 30, ["ML"], count, n) for n in (1, 2)), rounds=2
    )
    detail = f"{two:.1f} s against {one:.1f} s, for {count:,} replications"
    yield Ratio("Two workers: speed over one", one / two, 1.7, detail=detail)


def replications() -> Iterator[Ratio]:
    (short, small), (long, large) = (python(["-c", STUDY.format(n)]) for n in (10**6, 10**7))
    work = "Ten million replications over one million"
    yield Ratio(
        f"{work}: peak memory", large / small, 1.2, True, f"{large:.0f} MB against {small:.0f} MB"
    )
    yield Ratio(f"{work}: time", long / short, 11, True, f"{long:.1f} s against {short:.1f} s")


def rows() -> Iterator[Ratio]:
    rng, times = np.random.default_rng(1), []
    with tempfile.TemporaryDirectory() as folder:
        for count in (10**5, 10**6):
            path = Path(folder, f"{count}.csv")
            values = rng.weibull((3, 2), (count, 2)) * (2, 1) + 1e-6
            np.savetxt(path, values, "%.6f", ",", header="x,y", comments="")
            command = [
                "-m",
                "stress_strength",
                "fit",
                str(path),
                "--strength",
                "x",
                "--stress",
                "y",
            ]
            times.append(python(command)[0])
    detail = f"{times[1]:.1f} s against {times[0]:.1f} s"
    yield Ratio("`fit` on a million rows over 100,000: time", times[1] / times[0], 12, True, detail)


def reproduce() -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(IMPORTS)])
        nbformat.write(notebook, Path(folder, "imports.ipynb"))
        command = ["-m", "papermill", "-k", "python3", "-l", "python", "imports.ipynb", "out.ipynb"]
        python(command, folder)  # the first run fills caches
        floor = sum(python(command, folder)[0] for _ in range(5))
        seconds, megabytes = python(
            ["-m", "stress_strength", "reproduce", "--out", "outputs"], folder
        )
        python(["-m", "stress_strength", "init", "everything"], folder)
        whole = python(["-m", "stress_strength", "all"], str(Path(folder, "everything")))[0]
    detail = f"{seconds:.0f} s against {floor:.0f} s"
    yield Ratio(
        "`reproduce`: time over five import-only notebooks", seconds / floor, 4, True, detail
    )
    yield Ratio("`reproduce`: its largest process, in GB", megabytes / 1024, 1, True)
    detail = f"{whole:.0f} s against {seconds:.0f} s"
    yield Ratio("`all` from nothing: time over `reproduce`", whole / seconds, 10, True, detail)
