import compileall
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

ROOT = Path(__file__).resolve().parent.parent
PAPERS = sorted(path.parent.name for path in ROOT.glob("params/*/paper.yaml"))
COMMAND = [sys.executable, "-m", "stress_strength"]
# Text that a page, LaTeX, a spreadsheet, a notebook cell or a shell could each take for code.
AWKWARD = '=1+1 <b id="injected">$x_1$ \\input{a} %s #_^&~ "; 1/0 {x} `id` é'

settings.register_profile("quick", max_examples=40, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")
# The tests start many processes, and where Python may not cache bytecode each would compile anew.
compileall.compile_dir(ROOT / "lib", quiet=2)


def command(*arguments, cwd, expect=0):
    done = subprocess.run([*COMMAND, *map(str, arguments)], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == expect, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def snapshot(folder):
    files = (p for p in sorted(folder.rglob("*")) if p.is_file() and ".work" not in p.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def _build(project):
    command("init", project, cwd=project.parent)
    for path in project.glob("params/*/*.yaml"):
        if path.stem == "paper":
            path.write_text(re.sub(r"replications: \d+", "replications: 3000", path.read_text()))
        elif path.stem != "carbon_fibre":
            path.unlink()
    awkward = json.dumps(AWKWARD)
    (project / "params/study/a b#c.yaml").write_text(
        f"title: {awkward}\nreplications: 200\nsample_sizes: [10, [8, 20]]\n"
        "estimators: [ML, quartiles]\nintervals: [pivotal, delta]\n"
        f"scenarios:\n- name: {awkward}\n  strength: {{family: log_logistic, shape: 6, scale: 2}}\n"
        "  stress: {family: normal, mean: 1, sd: 0.5}\n"
    )
    (project / "params/single_inverse_rayleigh/changed.yaml").write_text(
        f"question: {awkward}\nreplications: 500\nconstant_weight: 0.5\nsample_sizes: [10, 11]\n"
        f"scenarios:\n- {{name: {awkward}, alpha1: 2, alpha2: 2}}\n"
        "- {name: '1', alpha1: 2, alpha2: 1.6}\n"
    )
    command("all", cwd=project)


@pytest.fixture(scope="session")
def built(tmp_path_factory, worker_id):
    """A working copy, built once: the papers at fewer replications, and three users' files."""
    base = tmp_path_factory.getbasetemp()
    project = (base if worker_id == "master" else base.parent) / "a project"
    with FileLock(project.with_suffix(".lock")):
        if not (project / "built").exists():
            shutil.rmtree(project, ignore_errors=True)
            _build(project)
            (project / "built").touch()
    return project
