"""The two promises: programs written for a release keep working, and what it stored still opens.

Each archive holds what a release handed out and the numbers that its own code gave; see
scripts/archive_release.py. Choose among them with, for example, `-k "8bba314 and cascade"`.
"""

import doctest
import inspect
import json
import re
import runpy
import shlex
import shutil
import subprocess
import tarfile

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import stress_strength as ss
from conftest import ROOT, command, snapshot
from stress_strength.cli import main
from stress_strength.running.runner import jobs


class Release:
    def __init__(self, path):
        self.name = path.name.removesuffix(".tar.xz")
        with tarfile.open(path) as archive:
            self.files = {entry.name: archive.extractfile(entry).read() for entry in archive}
        self.interface, self.fits = self.expected("interface"), self.expected("fits")
        self.experiments = [n[7:-5] for n in self.files if re.fullmatch(r"params/.*\.yaml", n)]

    def expected(self, name):
        return json.loads(self.files[f"expected/{name}.json"])

    def blocks(self, page):
        return re.findall(r"^```(\w+)\n(.*?)^```", self.files[f"docs/{page}"].decode(), re.M | re.S)


RELEASES = [Release(path) for path in sorted(ROOT.glob("tests/released/*.tar.xz"))]
# Between them, these reach every cell of the released notebooks.
FOR_RELEASED_NOTEBOOKS = ("/paper", "fibre", "shackles", "your_own", "censored_coverage", "ressive")
CELL = ["table", "scenario", "n_strength", "n_stress", "method", "measure", "reading"]
# The last digits differ between processors, and where an optimiser stops.
CLOSE = {"rel": 1e-6, "abs": 1e-12, "nan_ok": True}


def each(listed):
    """Run a test for each release, and for each `name` that is `listed` of it."""
    cases = [pytest.param(r, name, id=f"{r.name} {name}") for r in RELEASES for name in listed(r)]
    return pytest.mark.parametrize(("release", "name"), cases)


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture
def project(release, tmp_path, monkeypatch):
    """A working copy as a user of the release has it, with results and checkpoints."""
    for name, content in release.files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def use_few_replications(project):
    shutil.copytree(project / "few", project / "params", dirs_exist_ok=True)


def run_cells(project, name, monkeypatch):
    """Run an experiment's notebook in this process, and return the folder of its results.

    Figures are built but not painted, which would take most of the time.
    """
    use_few_replications(project)
    job, namespace = jobs.load(project / f"params/{name}.yaml"), {"__name__": "__main__"}
    monkeypatch.chdir(project / "notebooks")
    monkeypatch.setattr(Figure, "draw", lambda *_: None)
    with mpl.rc_context():
        for number, cell in enumerate(json.loads(job.notebook.read_text())["cells"], start=1):
            if cell["cell_type"] == "code":
                exec(compile("".join(cell["source"]), f"<cell {number}>", "exec"), namespace)
                if "parameters" in cell["metadata"].get("tags", ()):
                    namespace |= job.injected()
    return project / ".work/lab" / job.notebook.stem


def assert_contains(found, released, where=""):
    """Today's JSON may have more keys, and reworded sentences."""
    if isinstance(released, dict):
        for key in released.keys() - {"warnings"}:
            assert key in found, f"{where}.{key} is gone"
            if key == "distribution_free" and released[key] is None:
                continue  # there is now one against a fixed value too
            assert_contains(found[key], released[key], f"{where}.{key}")
    elif isinstance(released, list):
        assert len(found) >= len(released), where
        if where == ".families":  # new families may join the ranking
            ranked = {(one["family"], one["parameters"]): one for one in found}
            found = [ranked[one["family"], one["parameters"]] for one in released]
        for i, one in enumerate(released):
            assert_contains(found[i], one, f"{where}[{i}]")
    elif isinstance(released, float):
        assert found == pytest.approx(released, **CLOSE), where
    elif " " not in str(released):
        assert found == released, where


def assert_released_numbers(folder, project, name):
    expected = project / "expected" / name
    if (expected / "answer.json").exists():
        answers = (json.loads((one / "answer.json").read_text()) for one in (folder, expected))
        return assert_contains(*answers)
    found, released = (
        pd.read_csv(one / "cells.csv", dtype=dict.fromkeys(CELL, str)) for one in (folder, expected)
    )
    assert set(released) <= set(found)
    assert len(released) > 10
    both = released.merge(found, how="left", on=CELL, suffixes=("", "_today"), indicator=True)
    assert not len(lost := both[both._merge != "both"]), f"cells are gone:\n{lost[CELL]}"
    for column in ("value", "mcse"):
        today = both[f"{column}_today"]
        same = np.isclose(today, both[column], rtol=CLOSE["rel"], atol=CLOSE["abs"], equal_nan=True)
        # A few samples of 10 have a lower minimum of these distances than the releases found.
        corrected = both.method.isin(["CvM", "cdf_LS", "cdf_WLS"]) & (both.n_strength == "10")
        same |= corrected & (abs(today - both[column]) < both.mcse)
        # The ends of a likelihood interval are searched for, and only to 0.001 in r*.
        searched = both.method.isin(["auto", "likelihood"]) & (both.measure == "width")
        same |= searched & np.isclose(today, both[column], rtol=1e-4, atol=0)
        assert same.all(), f"\n{both[~same][[*CELL, column, today.name]].to_string(max_rows=20)}"


@each(lambda r: [name for name in r.experiments if name.endswith(FOR_RELEASED_NOTEBOOKS)])
def test_a_released_notebook_gives_the_released_numbers(release, project, name, monkeypatch):
    folder = run_cells(project, name, monkeypatch)
    assert_released_numbers(folder, project, name)
    written = release.expected(f"{name}/provenance")["files"]
    assert {file for file in written if not (folder / file).exists()} == {
        "notebook.html",  # the runner adds these two
        "notebook.ipynb",
    }


RUN_TODAY = {}  # a file that several releases handed out is run once


@each(lambda release: release.experiments)
def test_a_released_parameter_file_gives_the_same_numbers_today(
    release, project, name, monkeypatch
):
    shutil.copytree(ROOT / "notebooks", project / "notebooks", dirs_exist_ok=True)
    today = jobs.load(project / f"params/{name}.yaml").provenance([])["parameters"]
    released = release.expected(f"{name}/provenance")["parameters"]
    assert released.keys() <= today.keys()
    if (key := json.dumps([name, today])) not in RUN_TODAY:
        RUN_TODAY[key] = run_cells(project, name, monkeypatch)
    assert_released_numbers(RUN_TODAY[key], project, name)


def test_stored_results_open_and_are_replaced_and_cleaned(project):
    out, name = project / "outputs", "four_stress_rayleigh/many_stresses"
    untouched = snapshot(out / "own_data")
    (out / name / "notes.txt").write_text("mine")
    use_few_replications(project)
    command("run", f"params/{name}.yaml", cwd=project)
    assert_released_numbers(out / name, project, name)
    assert snapshot(out / "own_data") == untouched
    report = (out / "index.html").read_text()
    assert "own_data/carbon_fibre/notebook.html" in report
    assert "Is a 10 mm carbon fibre stronger than a 20 mm one?" in report
    assert main(["clean"]) == 0
    assert [path for path in out.rglob("*") if path.is_file()] == [out / name / "notes.txt"]


def test_clean_removes_all_that_the_release_stored(project):
    assert main(["clean"]) == 0
    assert not (project / "outputs").exists()


def test_a_folder_of_released_checkpoints_gives_the_same_table_and_stays_whole(project):
    before = snapshot(project / "checkpoints")
    table = runpy.run_path("checkpointed.py")["table"]
    released = pd.read_csv("expected/checkpointed.csv")
    for column in ("value", "mcse"):
        assert table[column].tolist() == pytest.approx(released[column].tolist(), **CLOSE)
    assert before
    assert before.items() <= snapshot(project / "checkpoints").items()


def assert_takes(thing, arguments, where):
    """Every call that the released arguments allowed still binds, to the same names."""
    if arguments is None:
        return
    signature = inspect.signature(thing)
    named = [one for one in arguments if not one[1].startswith("VAR")]
    by_place = [name for name, kind, _ in named if kind.startswith("POSITIONAL")]
    calls = [
        (by_place, [name for name, kind, _ in named if kind == "KEYWORD_ONLY"]),
        (
            [name for name, kind, _ in named if kind == "POSITIONAL_ONLY"],
            [name for name, kind, required in named if required and kind != "POSITIONAL_ONLY"],
        ),
    ]
    for places, keywords in calls:
        try:
            bound = signature.bind(*places, **{name: name for name in keywords})
        except TypeError as error:
            pytest.fail(f"{where}: {error}")
        moved = {k: v for k, v in bound.arguments.items() if isinstance(v, str) and k != v}
        assert not moved, where


def test_every_released_name_keeps_its_arguments_and_members(release):
    assert set(release.interface["public"]) <= set(ss.__all__)
    for where, released in release.interface["names"].items():
        module, name = where.split(":")
        thing = getattr(__import__(module, fromlist=[name]), name)
        assert_takes(thing, released["arguments"], where)
        assert_members(thing, released["members"], where)


def assert_members(kind, members, where):
    for member, arguments in members.items():
        assert hasattr(kind, member), f"{where}.{member} is gone"
        assert_takes(getattr(kind, member), arguments, f"{where}.{member}")


@each(lambda release: release.interface.get("returned", ()))
def test_what_a_released_function_returns_keeps_its_members(release, project, name):
    assert_members(type(eval(name)), release.interface["returned"][name], name)


def test_the_released_manuals_python_examples(release, project):
    page = "\n".join(text for language, text in release.blocks("python.md") if language == "pycon")
    examples = doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 25) == (0, True)


def test_the_released_manuals_sixth_paper(release, project, monkeypatch):
    blocks = release.blocks("architecture.md") or release.blocks("notebooks.md")
    (project / "params/sixth").mkdir()
    cells = []
    for language, text in blocks:
        if language == "python":
            tags = re.findall(r"# tag: (\w+)", text)
            cells.append({"cell_type": "code", "source": text, "metadata": {"tags": tags}})
        elif language != "sh":
            name, content = text.removeprefix("# ").split("\n", 1)
            (project / name).write_text(content)
    (project / "notebooks/sixth.ipynb").write_text(json.dumps({"cells": cells}))
    folder = run_cells(project, "sixth/paper", monkeypatch)
    assert set(pd.read_csv(folder / "cells.csv").verdict.dropna()) == {"agrees"}


@each(lambda release: release.fits)
def test_fit_gives_the_released_answer(release, project, name, capsys):
    assert main(shlex.split(name)) == 0
    assert_contains(json.loads(capsys.readouterr().out), release.fits[name])


def test_every_released_flag_and_make_target_remains(release, capsys):
    for name, flags in release.interface["flags"].items():
        with pytest.raises(SystemExit, match="0"):
            main([name, "--help"])
        assert set(flags) <= set(re.findall(r"--?[a-z][\w-]*", capsys.readouterr().out))
    subprocess.run(
        ["make", "-n", *release.interface["targets"]], cwd=ROOT, check=True, capture_output=True
    )
