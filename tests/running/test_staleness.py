"""After an edit to any code or data that a run uses, the next run gives the new numbers."""

import contextlib
import glob
import importlib
import os
import sqlite3
import subprocess
import sys
import threading

import numpy as np
import pytest
from scipy import stats

import general_study
import stress_strength as ss
from stress_strength.errors import RunError
from stress_strength.running.fingerprints.objects import Description

# Importing by name reaches every module of these tests, and some cannot be inspected.
pytestmark = pytest.mark.filterwarnings("ignore:no checkpoints are kept")
PAIR = ss.Scenario("a", strength=ss.rayleigh(scale=2), stress=ss.rayleigh(scale=1))
CONSTANT = "import numpy as np\n\ndef analyse(draw):\n    print('block')\n"
# Each way for an estimator to come by the number in `value.py`, `pack/inner.py` or `value.txt`.
ROUTES = {
    "module": ("import value", "value.VALUE"),
    "name": ("from value import get", "get()"),
    "package": ("import pack.inner", "pack.inner.get()"),
    "class": ("from value import Holder\nheld = Holder()", "held.get()"),
    "dataclass": (
        "import dataclasses, value\n@dataclasses.dataclass\nclass A:\n    x: float = value.VALUE",
        "A().x",
    ),
    "named tuple": (
        "import typing, value\nclass A(typing.NamedTuple):\n    x: float = value.VALUE",
        "A().x",
    ),
    "import inside": ("def get():\n    from pack import inner\n    return inner.VALUE", "get()"),
    "import by name": ("import importlib", "importlib.import_module('value').VALUE"),
    "data": ("", "float(np.loadtxt('value.txt'))"),
    "cached data": (
        "import functools\n@functools.cache\ndef get():\n    return float(np.loadtxt('value.txt'))",
        "get()",
    ),
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "pack").mkdir()
    (tmp_path / "pack/__init__.py").touch()
    yield tmp_path
    restart("")


def write(value, more=""):
    code = (
        f"{more}\nVALUE = {value}\nget = lambda: VALUE\nclass Holder:\n    get = lambda _: {value}"
    )
    for name, text in {"value.py": code, "pack/inner.py": code, "value.txt": str(value)}.items():
        with open(name, "w") as file:
            file.write(text)


def restart(source):
    """The analysis that this source defines, with the user's modules loaded afresh."""
    for name in ("value", "pack", "pack.inner"):
        sys.modules.pop(name, None)
    importlib.invalidate_caches()
    exec(source, namespace := {"__name__": "__main__"})
    return namespace.get("analyse")


def source_of(route):
    setup, value = ROUTES[route]
    return f"{setup}\n{CONSTANT}    return {{'m': np.full(draw.rows, {value})}}"


def mean(analyse, **options):
    defaults = {"seed": 1, "replications": 70, "block_rows": 1, "workers": 1, "checkpoints": "ck"}
    results = ss.simulate([PAIR], [5], analyse, **defaults | options)
    return round(results.measure("mean").value.item(), 9)


@pytest.mark.parametrize("route", ROUTES)
def test_checkpoints_serve_only_the_code_and_data_that_made_them(folder, route, capsys):
    write(0.1)
    assert mean(restart(source_of(route))) == 0.1
    assert "block" in capsys.readouterr().out
    loaded = restart(source_of(route))
    assert mean(loaded) == 0.1
    assert capsys.readouterr().out == "" or route == "import by name"
    mean(loaded, seed=3)
    write(0.2)
    mean(loaded, seed=2)  # the old code may still be in memory, with the new on disk
    assert [mean(restart(source_of(route)), seed=seed) for seed in (1, 2, 3)] == [0.2] * 3


@pytest.mark.parametrize("route", ROUTES)
def test_local_workers_that_are_used_again_run_the_new_code(folder, route):
    for value in (0.1, 0.2):
        write(value)
        analyse = restart(source_of(route))
        assert mean(analyse, workers=2) == value


def test_a_module_that_cannot_be_sent_is_imported_afresh_or_refused(folder):
    options = {"workers": 2, "checkpoints": None}
    for value in (0.1, 0.2):
        write(value, "import threading\nlock = threading.Lock()")
        assert mean(restart(source_of("module")), **options) == value
    (folder / "elsewhere").mkdir()
    (folder / "elsewhere/value.py").write_text("VALUE = 0.3")
    value = "(sys.path.insert(0, 'elsewhere'), importlib.import_module('value').VALUE)[1]"
    source = f"import importlib, sys\n{CONSTANT}    return {{'m': np.full(draw.rows, {value})}}"
    with pytest.raises(RunError, match=r"a worker has another version of .*value\.py"):
        mean(restart(source), **options)


def test_a_new_process_resumes_whatever_else_it_has_imported(folder):
    write(0.1)
    script = source_of("module") + (
        "\nimport stress_strength as ss\nfrom scipy import stats\n"
        "family = ss.Family.from_scipy('f', stats.logistic(), logarithmic=True)\n"
        "pair = ss.Scenario('a', strength=family(shape=3, scale=2), stress=ss.rayleigh(scale=1))\n"
        "ss.simulate([pair], [5], analyse, seed=1, replications=9, workers=1, checkpoints='ck')"
    )
    runs = [
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
        for code in (script, f"import pack.inner, fractions, scipy.signal\n{script}")
    ]
    assert [run.stdout for run in runs] == ["block\n", ""]


def test_formulas_and_designs_reach_workers_and_resume_in_another_process(folder):
    expected = general_study.table(workers=1)
    assert expected.value.notna().any()
    assert subprocess.check_output([sys.executable, general_study.__file__], text=True) == (
        expected.to_csv()
    )
    saved = {path: path.stat().st_mtime_ns for path in folder.glob("ck/*/*")}
    assert len(saved) == 2
    assert general_study.table(workers=1, checkpoints="ck").equals(expected)
    assert {path: path.stat().st_mtime_ns for path in folder.glob("ck/*/*")} == saved


def test_a_digest_follows_a_formula_and_each_design():
    changes = [{}, {"formula": "(1 - exp(-lambda * x^2))^alpha"}, {"removals": (1, 1, 0, 1, 2)}]
    changes += [{"side": "lower"}, {"set_size": 5}]
    digests = {Description(general_study.scenarios(**change)).digest for change in changes}
    assert len(digests - {None}) == len(changes)


def test_a_module_imported_by_name_is_checked_in_a_new_process(folder):
    script = source_of("import by name") + (
        "\nimport stress_strength as ss\nx = ss.rayleigh(scale=1)\n"
        "study = [ss.Scenario('a', strength=x, stress=x)], [5], analyse\n"
        "results = ss.simulate(*study, seed=1, replications=2, workers=1, checkpoints='ck')\n"
        "print(round(results.measure('mean').value.item(), 9))"
    )
    for value, printed in ((0.1, "block\n0.1\n"), (0.2, "block\n0.2\n"), (0.2, "0.2\n")):
        write(value)
        assert subprocess.check_output([sys.executable, "-c", script], text=True) == printed


def test_what_cannot_be_inspected_is_computed_every_time(folder):
    values = (value for value in [0.1] * 70 + [0.2] * 70)
    for expected in (0.1, 0.2):
        with pytest.warns(UserWarning, match="no checkpoints are kept.*generator"):
            assert mean(lambda draw: {"m": np.array([next(values)])}) == expected


def test_an_analysis_that_starts_a_program_is_computed_every_time(folder):
    def analyse(draw):
        return {"m": np.full(draw.rows, float(subprocess.check_output(["cat", "value.txt"])))}

    for value in (0.1, 0.2):
        write(value)
        assert mean(analyse, block_rows=70) == value


def test_an_analysis_that_searches_or_queries_is_computed_every_time(folder):
    def by_search(draw):
        return {"m": np.full(draw.rows, len(glob.glob("*/result.csv")) / 10)}

    def by_query(draw):
        with contextlib.closing(sqlite3.connect("file:a.db?mode=ro", uri=True)) as base:
            return {"m": np.full(draw.rows, base.execute("pragma user_version").fetchone()[0] / 10)}

    for name in "ab":
        (folder / name).mkdir()
    for count, name in enumerate("ab", start=1):
        (folder / name / "result.csv").touch()
        with contextlib.closing(sqlite3.connect("a.db")) as base:
            base.execute(f"pragma user_version = {count}")
        assert mean(by_search, block_rows=70) == mean(by_query, block_rows=70) == count / 10


def test_an_analysis_that_reads_the_environment_is_computed_every_time(folder, monkeypatch):
    for value in (0.1, 0.2):
        monkeypatch.setenv("VALUE", str(value))
        assert mean(lambda draw: {"m": np.full(draw.rows, float(os.environ["VALUE"]))}) == value


def test_a_copy_of_a_project_does_not_trust_the_originals_data(folder):
    write(0.1)
    analyse = restart(source_of("data"))
    assert mean(analyse, checkpoints=folder / "ck") == 0.1
    os.chdir("pack")
    (folder / "pack/value.txt").write_text("0.2")
    assert mean(analyse, checkpoints=folder / "ck") == 0.2


class Scaled(stats.rv_continuous):
    def _cdf(self, x):
        return x**self.power


def scaled(power):
    law = Scaled(a=0, b=1)
    law.power = power
    return law


@pytest.mark.parametrize(
    "make",
    [
        lambda x: stats.rv_histogram(([1, x], [0, 1, 2]), density=False),
        lambda x: stats.rv_histogram(([1, x], [0, 1, 2]), density=False)(),
        lambda x: stats.gamma(x),
        lambda x: stats.Normal(mu=x, sigma=1),
        lambda x: stats.make_distribution(stats.gamma)(a=x),
        lambda x: np.vectorize(lambda y: x * y),
        lambda x: [{"a", "b", x}, threading.Lock()],
        scaled,
    ],
)
def test_a_digest_follows_the_value_and_nothing_else(make):
    first = Description(make(2.0)).digest
    stats.norm.rvs()  # moves the generator that SciPy's distributions share
    assert Description(make(2.0)).digest == first
    assert Description(make(3.0)).digest not in (first, None)


@pytest.mark.parametrize(
    ("option", "value"),
    [("checkpoints", 3), ("checkpoints", "value.txt"), ("workers", "all"), ("replications", 2.5)],
)
def test_a_bad_argument_is_named(folder, option, value):
    write(0.1)
    with pytest.raises(ss.InputError, match=f"^{option}: "):
        mean(ss.analysis(["ML"]), **{option: value})
