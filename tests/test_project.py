"""The rules that keep the project in one piece."""

import json
import os
import re
import runpy
import shutil
import subprocess
import tomllib
import venv

import pytest
from packaging.requirements import Requirement
from ruamel.yaml import YAML

import stress_strength as ss
from conftest import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def test_environment_yml_is_in_step_with_pyproject():
    *conda, pip = YAML(typ="safe").load(ROOT / "environment.yml")["dependencies"]
    wanted = [*PROJECT["dependencies"], *EXTRAS["cluster"], *EXTRAS["lab"], *EXTRAS["dev"]]
    tools = [f"python{PROJECT['requires-python']}", "make", "pip", "--editable ."]
    assert sorted([*conda, *pip["pip"]]) == sorted([*wanted, *tools])


def test_the_lock_satisfies_every_requirement():
    pins = re.findall(r"^([\w.-]+)==(\S+)", (ROOT / "requirements.lock").read_text(), re.M)
    for text in [*PROJECT["dependencies"], *(one for extra in EXTRAS.values() for one in extra)]:
        wanted = Requirement(text)
        locked = [version for name, version in pins if name == wanted.name.replace(".", "-")]
        assert locked, text
        assert all(version in wanted.specifier for version in locked), text


@pytest.mark.parametrize(
    "launcher", ["#!{}", "#!/bin/sh\n'''exec' '{}' \"$0\" \"$@\"\n' '''"], ids=["short", "long"]
)
def test_a_copied_or_moved_checkout_runs_its_own_library(tmp_path, monkeypatch, launcher):
    first = tmp_path / "first"
    venv.create(first / ".venv", symlinks=True)
    (first / "lib").mkdir()
    (first / "lib/where.py").write_text("print(__file__)")
    (site,) = first.glob(".venv/lib/*/site-packages")
    (site / "_editable_impl_stress_strength.pth").write_text(str(first / "lib"))
    script = first / ".venv/bin/where-am-i"
    script.write_text(launcher.format(script.with_name("python")) + "\nimport where\n")
    script.chmod(0o755)
    monkeypatch.chdir(first)
    runpy.run_path(ROOT / "scripts/set_up.py")["make_movable"]()
    copy = shutil.copytree(first, tmp_path / "a copy", symlinks=True)
    call = ["bash", "-ec", ".venv/bin/python -m where; . .venv/bin/activate; where-am-i"]
    for folder in (copy, first.rename(tmp_path / "moved")):
        found = subprocess.check_output(call, cwd=folder, env={"PATH": os.defpath}, text=True)
        assert found.splitlines() == [str(folder / "lib/where.py")] * 2


def test_the_citation_has_the_packages_version():
    assert YAML(typ="safe").load(ROOT / "CITATION.cff")["version"] == ss.__version__


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebooks_are_saved_without_outputs(path):
    assert not any(cell.get("outputs") for cell in json.loads(path.read_text())["cells"])


def test_the_list_of_shipped_notebooks_is_up_to_date():
    script = runpy.run_path(ROOT / "scripts/list_shipped.py")
    assert script["SHIPPED"].read_text() == script["listing"](), "run scripts/list_shipped.py"


def test_in_condas_environment_make_runs_this_clones_library():
    call = ["make", "-s", "--eval", "where: ; @echo $$PYTHONPATH", "where"]
    environment = {"PATH": os.environ["PATH"], "CONDA_DEFAULT_ENV": "stress-strength"}
    assert subprocess.check_output(call, cwd=ROOT, env=environment, text=True) == f"{ROOT}/lib\n"
