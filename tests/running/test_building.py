"""The runner: incremental, repeatable, and safe against failures and other runs."""

import json
import os
import py_compile
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import nbformat
import pytest

from conftest import COMMAND, ROOT, command, snapshot
from stress_strength.cli import main
from stress_strength.running.runner import jobs
from stress_strength.running.runner.build import why_due
from stress_strength.running.runner.store import Store

SCHEMA = """
from stress_strength.running.parameters.schema import SimulationParameters

class Parameters(SimulationParameters):
    trouble: str
"""
DEFAULTS = (
    "seed = 1\nreplications = 200\nworkers = 1\nscheduler = None\nsample_sizes = [5]\ntrouble = ''"
)
SIMULATE = """
import os, sys, time
import stress_strength as ss
from stress_strength.running.experiment import Experiment

def analyse(draw):
    with open("../blocks", "a") as log:
        print(draw.block, file=log)
    while draw.block == 70 and os.path.exists("../hold"):
        time.sleep(0.05)
    return ss.analysis(["ML"])(draw)

run = Experiment("tiny")
run.read(Parameters, globals())
pair = ss.Scenario("a", strength=ss.rayleigh(scale=2), stress=ss.rayleigh(scale=1))
run.table("measures", run.simulate([pair], analyse, block_rows=2).table, "Everything.")
"""
TROUBLE = """if trouble == "error":
    1 / 0
elif trouble == "exit":
    sys.exit(0)
elif trouble == "crash":
    os._exit(1)
"""


@pytest.fixture
def project(tmp_path):
    """A project of one small notebook, which logs each block that it simulates."""
    folder = tmp_path / "a project"
    (folder / "notebooks").mkdir(parents=True)
    (folder / "params/tiny").mkdir(parents=True)
    (folder / "params/tiny/first.yaml").write_text("seed: 1\ninputs: []")
    sources = [(SCHEMA, "schema"), (DEFAULTS, "parameters"), (SIMULATE, "a"), (TROUBLE, "b")]
    cells = [nbformat.v4.new_code_cell(code, metadata={"tags": [tag]}) for code, tag in sources]
    cells.append(nbformat.v4.new_code_cell("run.conclude('Done.')"))
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "notebooks/tiny.ipynb")
    return folder


def test_only_what_changed_is_rebuilt_and_clean_keeps_the_rest(project):
    out = project / "outputs"
    command("all", cwd=project)
    (out / "tiny/first/my notes.txt").write_text("mine")
    stamp = (out / "tiny/first/notebook.ipynb").stat().st_mtime_ns
    (project / "params/tiny/second.yml").write_text("seed: 2\ninputs: []")
    assert "1 built, 1 up to date" in command("all", cwd=project).stdout
    assert (out / "tiny/first/notebook.ipynb").stat().st_mtime_ns == stamp
    assert "tiny/second/notebook.html" in (out / "index.html").read_text()
    (out / "tiny/first/tables/measures.csv").unlink()
    again = command("all", cwd=project)
    assert "1 built, 1 up to date" in again.stdout
    assert "Building tiny/first again: a result is missing" in again.stderr
    command("clean", cwd=project)
    assert snapshot(out) == {"tiny/first/my notes.txt": b"mine"}


def add_cell(project, code, tag="more"):
    notebook = nbformat.read(project / "notebooks/tiny.ipynb", as_version=4)
    notebook.cells.insert(-1, nbformat.v4.new_code_cell(code, metadata={"tags": [tag]}))
    nbformat.write(notebook, project / "notebooks/tiny.ipynb")


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


READ_EVERYTHING = """
import glob, pathlib
from helpers.deep import VALUE
shell = !cat ../data/a.txt
later = [path.read_text() for path in pathlib.Path("../later").glob("*")]
found = [VALUE, *shell, len(glob.glob("../rigs/*/result.csv")), *later]
run.path("found.txt").write_text(" ".join(map(str, found)))
"""


def due(file):
    return why_due(jobs.load(file), Store(file.parents[2] / "outputs"))


def test_declared_inputs_and_own_modules_are_followed_in_a_moved_project(project):
    files = {"notebooks/helpers/deep.py": "VALUE = 1", "data/a.txt": "1", "rigs/a/result.csv": "1"}
    declared = "Inputs: [../../data/a.txt, '..\\..\\rigs\\*\\result.csv', ../../later]"
    write_files(project, files | {"rigs/b/notes.txt": "", "params/tiny/first.yaml": declared})
    add_cell(project, READ_EVERYTHING)
    assert "nothing matches '../../later'" in command("all", cwd=project).stderr
    project = project.rename(project.with_name("moved"))
    assert (project / "outputs/tiny/first/found.txt").read_text() == "1 1 1"
    edits = {name: text.replace("1", "2") for name, text in files.items()}
    edits |= {"rigs/b/result.csv": "", "later/more.txt": "2"}
    for name, text in edits.items():
        assert not due(project / "params/tiny/first.yaml")
        path = project / name
        before = path.read_text() if path.exists() else None
        write_files(project, {name: text})
        changed = "modules" if name.endswith(".py") else "inputs"
        assert due(project / "params/tiny/first.yaml") == f"the {changed} changed"
        path.unlink() if before is None else path.write_text(before)
    # Python's bytecode cache takes a file of the same size and time for the same file.
    py_compile.compile(helper := project / "notebooks/helpers/deep.py")
    status = helper.stat()
    write_files(project, edits)
    os.utime(helper, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert "1 built" in command("all", cwd=project).stdout
    assert (project / "outputs/tiny/first/found.txt").read_text() == "2 2 2 2"


def test_own_code_with_no_inputs_is_always_built_and_says_why(project):
    (project / "params/tiny/first.yaml").write_text("seed: 1")
    add_cell(project, "x = !cat a.txt\nrun.path('found.txt').write_text(x[0])")
    for text in "12":
        (project / "notebooks/a.txt").write_text(text)
        said = command("all", cwd=project).stderr
        assert (project / "outputs/tiny/first/found.txt").read_text() == text
    assert "tiny.ipynb has code of your own, and the parameter file declares no inputs" in said


def test_only_the_code_that_we_ship_is_trusted(tmp_path):
    main(["init", str(tmp_path)])
    file, notebook = (
        tmp_path / "params/own_data/shackles.yaml",
        tmp_path / "notebooks/own_data.ipynb",
    )
    notebook.write_text(notebook.read_text().replace("# Reliability from", "# My own"))
    assert not jobs.load(file).doubt
    (tmp_path / "notebooks/json").mkdir()
    (shadow := tmp_path / "notebooks/json/__init__.py").touch()
    assert jobs.load(file).doubt.startswith("json has")
    shadow.unlink()
    coded = {"a.yaml": "code: a.py", "a.py": "estimators = []"}
    write_files(file.parent, coded)
    assert jobs.load(file.with_name("a.yaml")).doubt.startswith("a.py has")
    notebook.write_text(notebook.read_text().replace("import json", "import json, glob"))
    assert jobs.load(file).doubt.startswith("own_data.ipynb has")


NAMES_AND_LINES = """
from stress_strength import notebook as nb
import pandas as pd
for name in ("shape_2.5", "shape_2.7", "Shape_2.7"):
    figure, (axes,) = nb.panels()
    axes.set_title(name)
    run.figure(name, figure, name)
for name in ("t_2.5", "t_2.7", "all", "50%"):
    run.table(name, pd.DataFrame({"name": [name]}), name)
for line in range(8000):
    print(line, flush=True)
"""


def test_no_figure_table_or_line_is_lost(project):
    (project / "params/tiny/first.yaml").rename(project / "params/tiny/shape_2.5.yaml")
    add_cell(project, NAMES_AND_LINES)
    command("all", cwd=project)
    folder = project / "outputs/tiny/shape_2.5"
    assert len({path.read_bytes() for path in folder.glob("figures/*.png")}) == 3
    tables = [path.read_text().split()[1] for path in sorted(folder.glob("tables/[!m]*.csv"))]
    assert tables == ["50%", "all", "t_2.5", "t_2.7"]
    page = (folder / "notebook.html").read_text()
    links = re.findall(r'(?:href|src)="((?:\./)?(?:figures|tables)/.*?)"', page)
    inputs = re.findall(r"input\{(.*?)(?:\.tex)?\}", (folder / "tables/all.tex").read_text())
    assert (len(links) > 12, len(inputs)) == (True, 5)
    assert all((folder / one).is_file() for one in [*links, *(f"tables/{n}.tex" for n in inputs)])
    assert "\n".join(map(str, range(8000))) in page


def test_a_record_that_was_edited_is_kept_and_windows_line_ends_are_no_edit(project):
    command("all", cwd=project)
    file, record = (
        project / "params/tiny/first.yaml",
        project / "outputs/tiny/first/provenance.json",
    )
    for path in (path for path in project.glob("outputs/[!.]*/**/*") if path.is_file()):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert not due(file)
    record.write_text(edited := record.read_text().replace('"seed": 1', '"seed": 7', 1))
    assert "provenance.json as provenance.edited.json" in command("all", cwd=project).stderr
    record.write_text(again := record.read_text().replace("{", '{"note": "mine",', 1))
    command("clean", cwd=project)
    assert sorted(snapshot(project / "outputs").values()) == sorted(
        [edited.encode(), again.encode()]
    )


def test_a_page_of_a_fit_replaces_only_an_untouched_one(built, tmp_path, capsys):
    page, call = tmp_path / "a.html", ["fit", "--known-strength", "2", "--known-stress"]
    call += ["normal(mean=1, sd=1)", "--page", str(page)]
    for other in ("index.html", "own_data/carbon_fibre/notebook.html"):
        page.write_bytes(before := (built / "outputs" / other).read_bytes())
        assert (main(call), page.read_bytes()) == (2, before)
    page.unlink()
    assert (main(call), main(call), os.listdir(tmp_path)) == (0, 0, ["a.html"])
    page.write_text(edited := page.read_text().replace("<h1>", "<h1>Mine: "))
    assert main(call) == 0
    assert "as a.edited.html" in capsys.readouterr().err
    assert (tmp_path / "a.edited.html").read_text() == edited


@pytest.mark.parametrize("name", ["", "tiny", "tiny/first", "tiny/first/tables"])
def test_a_read_only_folder_is_named_before_the_run(project, name, monkeypatch, capsys):
    monkeypatch.chdir(project)
    (project / "outputs/tiny/first/tables").mkdir(parents=True)
    folder = Path("outputs", name)
    # Root may write anywhere, whatever the folder's mode.
    monkeypatch.setattr(os, "access", lambda path, _: Path(path) != folder)
    assert main(["all"]) == 2
    assert f"{folder}: this folder is read-only" in capsys.readouterr().err
    assert not (project / "blocks").exists()


def test_copies_edits_and_other_files_outlive_a_rebuild_and_clean(project):
    out = project / "outputs"
    command("all", cwd=project)
    built = snapshot(out / "tiny/first")
    shutil.copytree(out / "tiny/first", out / "tiny/submitted")
    shutil.copytree(out / "tiny", out / "tiny_old")
    (out / "tiny/first/tables/measures.csv").write_text("edited")
    page = (out / "index.html").read_text().replace("<body>", "<body>Edited")
    mine = [".work/lab/tiny/notes.txt", "outputs/.work/notes.txt", "outputs/.work/locks/my.lock"]
    mine += [f"outputs/.work/runs/tiny/first/{name}" for name in ("a.txt", "checkpoints/a.npz")]
    write_files(project, dict.fromkeys(mine, "mine") | {"outputs/index.html": page})
    assert "measures.csv as measures.edited.csv" in command("all", cwd=project).stderr
    assert snapshot(out / "tiny/first") == built | {"tables/measures.edited.csv": b"edited"}
    (out / "tiny/first/tables/all.tex").write_text("edited too")
    assert "submitted" in command("clean", cwd=project).stdout
    assert snapshot(out / "tiny/submitted") == snapshot(out / "tiny_old/first") == built
    assert sorted(snapshot(out / "tiny/first").values()) == [b"edited", b"edited too"]
    assert [(project / name).read_text() for name in mine] == ["mine"] * len(mine)
    assert (out / "index.edited.html").read_text() == page
    assert not (out / "index.html").exists()


@pytest.mark.parametrize("name", ["cells.csv", "tables/measures.csv", "tables"])
def test_a_first_build_never_overwrites_a_file(project, name):
    write_files(project / "outputs/tiny/first", {name: "mine"})
    assert f"{name}: was not built here" in command("all", cwd=project, expect=2).stderr
    assert snapshot(project / "outputs") == {f"tiny/first/{name}": b"mine"}


def test_a_reader_that_leaves_does_not_stop_a_command(project):
    reading, writing = os.pipe()
    os.close(reading)
    for arguments in (["--help"], ["all"]):
        call = [*COMMAND, *arguments]
        assert subprocess.run(call, cwd=project, stdout=writing, stderr=writing).returncode == 0
    os.close(writing)
    assert (project / "outputs/index.html").exists()


def test_a_huge_data_file_is_refused_without_being_read(tmp_path):
    write_files(tmp_path, {"own_data/a.yaml": "file: huge.csv\nstrength: a\nstress: b"})
    with (tmp_path / "own_data/huge.csv").open("wb") as huge:
        huge.truncate(3 * 10**9)
    assert "over the limit" in command("run", "own_data/a.yaml", cwd=tmp_path, expect=2).stderr


def test_a_failure_names_its_cell_and_leaves_the_results_whole(project):
    command("all", cwd=project)
    before = snapshot(project / "outputs")
    for trouble in ("error", "exit", "crash"):
        (project / "params/tiny/first.yaml").write_text(f"seed: 2\ntrouble: {trouble}")
        message = command("all", cwd=project, expect=1).stderr
        assert 'begins `if trouble == "error":`' in message
        assert snapshot(project / "outputs") == before


def test_bad_input_exits_2_before_any_kernel_starts(project):
    (project / "params/tiny/bad.yaml").write_text("sead: 2")
    assert "did you mean 'seed'" in command("all", cwd=project, expect=2).stderr
    assert "absent.yaml" in command("run", "params/tiny/absent.yaml", cwd=project, expect=2).stderr
    assert not (project / "blocks").exists()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL], ids=["interrupted", "killed"])
def test_a_stopped_run_resumes_with_the_same_result(project, how):
    log, run = project / "blocks", ["run", "params/tiny/first.yaml"]
    command(*run, cwd=project)
    before = snapshot(project / "outputs")
    log.write_text("")
    (project / "hold").touch()
    process = subprocess.Popen([*COMMAND, *run], cwd=project, stderr=subprocess.DEVNULL)
    while "70" not in log.read_text().split():
        assert process.poll() is None
        time.sleep(0.05)
    process.send_signal(how)
    assert process.wait(60) == (130 if how == signal.SIGINT else -how)
    assert snapshot(project / "outputs") == before
    time.sleep(2 * (how == signal.SIGKILL))  # an orphaned kernel looks for its parent each second
    log.write_text("")
    (project / "hold").unlink()
    command(*run, cwd=project)
    assert list(map(int, log.read_text().split())) == list(range(64, 100))
    assert snapshot(project / "outputs") == before


def test_two_runs_at_once_give_the_same_bytes_as_one(built, tmp_path):
    call = [*COMMAND, "run", "params/own_data/carbon_fibre.yaml", "--out", tmp_path]
    processes = [subprocess.Popen(call, cwd=built) for _ in range(2)]
    assert [process.wait() for process in processes] == [0, 0]
    assert snapshot(tmp_path / "own_data") == snapshot(built / "outputs/own_data")
    answer = json.loads((tmp_path / "own_data/carbon_fibre/answer.json").read_text())
    assert answer["reliability"] == pytest.approx(0.75755294)


def test_a_page_that_is_not_ours_is_never_overwritten(project, monkeypatch, capsys):
    monkeypatch.chdir(project)
    (project / "index.html").write_text("mine")
    assert main(["all", "--out", "."]) == 2
    assert "was not built here" in capsys.readouterr().err
    assert (project / "index.html").read_text() == "mine"


def test_init_copies_everything_and_overwrites_nothing(tmp_path):
    mine = tmp_path / "notebooks/study.ipynb"
    mine.parent.mkdir()
    mine.write_text("mine")
    assert main(["init", str(tmp_path)]) == 0
    assert mine.read_text() == "mine"
    assert snapshot(tmp_path / "params") == snapshot(ROOT / "params")


def test_a_notebook_runs_by_hand_and_leaves_outputs_alone(tmp_path):
    from nbclient import NotebookClient

    main(["init", str(tmp_path)])
    notebook = nbformat.read(tmp_path / "notebooks/own_data.ipynb", as_version=4)
    NotebookClient(notebook).execute(cwd=str(tmp_path / "notebooks"), env=dict(os.environ))
    assert "R = 0.7576" in notebook.cells[1].outputs[0].data["text/markdown"]
    assert (tmp_path / ".work/lab/own_data/answer.json").exists()
    assert not (tmp_path / "outputs").exists()
    lab = tmp_path / ".work/lab"
    (lab / "own_data/tables/answer.csv").write_text("edited")
    command("clean", cwd=tmp_path)
    assert [path.name for path in lab.rglob("*.*")] == ["answer.csv"]


def test_no_shipped_experiment_is_built_every_time():
    assert not [file for file in ROOT.glob("params/*/*.yaml") if jobs.load(file).doubt]
