"""The two promises: programs written for a release keep working, and what it stored still opens.

The archive holds what version 1.0.0 handed out and the numbers that its own code gave; see
scripts/archive_release.py. Choose one notebook with, for example, `-k cascade`.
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
import warnings

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import stress_strength as ss
from conftest import ROOT, command, snapshot
from stress_strength.cli import main
from stress_strength.machinery.runner import jobs

with tarfile.open(ROOT / "tests/released/1.0.0.tar.xz") as archive:
    FILES = {entry.name: archive.extractfile(entry).read() for entry in archive}
INTERFACE = json.loads(FILES["expected/interface.json"])
FITS = json.loads(FILES["expected/fits.json"])
EXPERIMENTS = [name[7:-5] for name in FILES if re.fullmatch(r"params/.*\.yaml", name)]
# Between them, these reach every cell of the released notebooks.
FOR_RELEASED_NOTEBOOKS = [
    name for name in EXPERIMENTS if name.endswith(("/paper", "fibre", "your_own", "d_coverage"))
]
CELL = ["table", "scenario", "n_strength", "n_stress", "method", "measure", "reading"]
# The last digits differ between processors, and where an optimiser stops.
CLOSE = {"rel": 1e-6, "abs": 1e-12, "nan_ok": True}


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A working copy as a user of the release has it, with results and checkpoints."""
    for name, content in FILES.items():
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
    monkeypatch.setattr(warnings, "formatwarning", warnings.formatwarning)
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
        # A few samples of 10 have a lower Cramér-von Mises minimum than the release found.
        corrected = (both.method == "CvM") & (both.n_strength == "10")
        same |= corrected & (abs(today - both[column]) < both.mcse)
        assert same.all(), f"\n{both[~same][[*CELL, column, today.name]].to_string(max_rows=20)}"


@pytest.mark.parametrize("name", FOR_RELEASED_NOTEBOOKS)
def test_a_released_notebook_gives_the_released_numbers(project, name, monkeypatch):
    folder = run_cells(project, name, monkeypatch)
    assert_released_numbers(folder, project, name)
    written = json.loads(FILES[f"expected/{name}/provenance.json"])["files"]
    assert {file for file in written if not (folder / file).exists()} == {
        "notebook.html",  # the runner adds these two
        "notebook.ipynb",
    }


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_a_released_parameter_file_gives_the_same_numbers_today(project, name, monkeypatch):
    shutil.copytree(ROOT / "notebooks", project / "notebooks", dirs_exist_ok=True)
    today = jobs.load(project / f"params/{name}.yaml").provenance([])["parameters"]
    released = json.loads(FILES[f"expected/{name}/provenance.json"])["parameters"]
    assert released.keys() <= today.keys()
    assert_released_numbers(run_cells(project, name, monkeypatch), project, name)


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
        ([], [name for name, _, required in named if required]),
    ]
    for places, keywords in calls:
        try:
            bound = signature.bind(*places, **{name: name for name in keywords})
        except TypeError as error:
            pytest.fail(f"{where}: {error}")
        moved = {k: v for k, v in bound.arguments.items() if isinstance(v, str) and k != v}
        assert not moved, where


def test_every_released_name_keeps_its_arguments_and_members():
    assert set(INTERFACE["public"]) <= set(ss.__all__)
    for where, released in INTERFACE["names"].items():
        module, name = where.split(":")
        thing = getattr(__import__(module, fromlist=[name]), name)
        assert_takes(thing, released["arguments"], where)
        for member, arguments in released["members"].items():
            assert hasattr(thing, member), f"{where}.{member} is gone"
            assert_takes(getattr(thing, member), arguments, f"{where}.{member}")


def test_the_released_manuals_python_examples(project):
    page = "\n".join(re.findall(r"```pycon\n(.*?)```", FILES["docs/python.md"].decode(), re.S))
    examples = doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 25) == (0, True)


def test_the_released_manuals_sixth_paper(project, monkeypatch):
    blocks = re.findall(
        r"^```(\w+)\n(.*?)^```", FILES["docs/architecture.md"].decode(), re.M | re.S
    )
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


@pytest.mark.parametrize("line", FITS, ids=lambda line: line.partition("--json")[2].strip())
def test_fit_gives_the_released_answer(project, line, capsys):
    assert main(shlex.split(line)) == 0
    assert_contains(json.loads(capsys.readouterr().out), FITS[line])


def test_every_released_flag_and_make_target_remains(capsys):
    for name, flags in INTERFACE["flags"].items():
        with pytest.raises(SystemExit, match="0"):
            main([name, "--help"])
        assert set(flags) <= set(re.findall(r"--?[a-z][\w-]*", capsys.readouterr().out))
    subprocess.run(["make", "-n", *INTERFACE["targets"]], cwd=ROOT, check=True, capture_output=True)
