"""Which part of the lib may import which, and what importing and calling it leaves behind."""

import ast
import graphlib
import json
import subprocess
import sys
from importlib import import_module

import pytest

import stress_strength as ss
from conftest import PAPERS, ROOT
from stress_strength import notebook
from stress_strength.released.moved import PRESENT

PACKAGE = ROOT / "lib/stress_strength"
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
}
MAY_IMPORT = {
    "core": {"core"},
    "running": {"core", "running"},
    "papers": {"core", "running", "papers"},
    "extras": {"core", "running", "extras"},
    "cli": {"running", "extras"},
}
# `Family.from_formula`, `from_scipy` and `named` build an extra, and import it when called.
BUILT_WHEN_CALLED = {"core.families.base": {"extras.formulas.family", "extras.other_families"}}


def imported_by(name):
    """Our modules that it imports anywhere, be it inside a function or only for types."""
    found = set()
    for node in ast.walk(ast.parse(MODULES[name].read_text())):
        if isinstance(node, ast.ImportFrom | ast.Import):
            assert not getattr(node, "level", 0), f"{name} has a relative import"
            home = getattr(node, "module", None)
            found |= {home, *(".".join(filter(None, [home, one.name])) for one in node.names)}
    ours = {str(one).removeprefix("stress_strength.") for one in found if "." in str(one)}
    return (ours & MODULES.keys()) - {"errors", "arrays"} - BUILT_WHEN_CALLED.get(name, set())


def printed_by(code, **options):
    call = [sys.executable, "-c", f"import sys\n{code}"]
    done = subprocess.run(call, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()[-1].split()


def modules_after(code):
    return set(printed_by(f"{code}\nprint(*sys.modules)"))


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_a_part_imports_only_those_below_it(part):
    names = [name for name in MODULES if name.partition(".")[0] == part]
    imports = {(name, one) for name in names for one in imported_by(name)}
    assert imports
    assert {pair for pair in imports if pair[1].partition(".")[0] not in MAY_IMPORT[part]} == set()


def test_what_the_papers_need_has_no_circle_of_imports():
    needed = [name for name in MODULES if name.startswith(("core", "running", "papers"))]
    order = graphlib.TopologicalSorter({name: imported_by(name) for name in needed}).static_order()
    assert set(order) == set(needed)


def test_the_core_loads_nothing_else_of_ours_and_nothing_that_draws():
    names = [f"stress_strength.{n}" for n in MODULES if n.startswith("core") and "__" not in n]
    unwanted = {f"stress_strength.{part}" for part in ("running", "papers", "extras")}
    assert not modules_after(f"import {', '.join(names)}") & {"matplotlib", "IPython", *unwanted}


RUN_PAPERS = """
import json
from pathlib import Path
from matplotlib.figure import Figure
Figure.draw = lambda *_: None
for path in {paths}:
    namespace = {{"__name__": "__main__"}}
    for cell in json.loads(Path(path).read_text())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), namespace)
            if "parameters" in cell["metadata"].get("tags", ()):
                namespace |= {{"replications": 50, "workers": 1, **{changes}}}
print(*sys.modules)
"""


@pytest.mark.parametrize(
    ("papers", "changes", "extras"),
    [(PAPERS, {}, set()), (["cascade_weibull"], {"estimators": ["ML", "Bayes"]}, {"bayes"})],
    ids=["as shipped", "with Bayes"],
)
def test_a_paper_loads_only_the_extras_that_it_names(tmp_path, papers, changes, extras):
    paths = json.dumps([str(ROOT / f"notebooks/{name}.ipynb") for name in papers])
    changes = changes and changes | {"sample_sizes": [10], "replications": 4}
    loaded = printed_by(RUN_PAPERS.format(paths=paths, changes=changes), cwd=tmp_path)
    assert "stress_strength.papers.rerun" in loaded
    assert {n.split(".")[2] for n in loaded if n.startswith("stress_strength.extras.")} == extras


def test_a_notebook_needs_nothing_of_the_runner():
    loaded = modules_after("from stress_strength.notebook import *")
    assert "stress_strength.running.runner" not in loaded


def test_help_needs_no_heavy_import():
    assert not modules_after("import stress_strength.cli") & {"numpy", "pydantic", "papermill"}


def test_every_public_name_loads_and_stays_in_its_own_module():
    assert all(callable(getattr(ss, name)) for name in ss.__all__)
    assert all(hasattr(notebook, name) for name in notebook.__all__)
    # `probability` is also an old package, which an earlier test may have imported.
    assert not any(getattr(ss, name, None) is getattr(notebook, name) for name in notebook.__all__)


def test_every_old_name_gives_the_present_module():
    for old, new in PRESENT.items():
        assert import_module(f"stress_strength.{old}").__name__ == f"stress_strength.{new}"
    with pytest.raises(ModuleNotFoundError):
        import_module("stress_strength.display.no_such_module")


def test_a_type_checker_sees_the_public_names(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import stress_strength as ss\nfrom stress_strength import notebook as nb\n"
        "reveal_type(ss.fit(strength=[1], stress=[2]).reliability)\n"
        "reveal_type(nb.Experiment('a').path('b'))\nss.fit(strenght=[1])\nss.fitt\n"
    )
    call = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "mine.py"]
    said = subprocess.run(call, cwd=ROOT, capture_output=True, text=True).stdout
    for expected in ('float"', 'Path"', 'keyword argument "strenght"', 'no attribute "fitt"'):
        assert expected in said


WATCHED_CALLS = """
import ctypes, threading, warnings
import matplotlib as mpl, numpy as np, pandas, scipy.stats
import stress_strength as ss
from stress_strength import notebook as nb
ss.simulate, ss.fit, nb.Experiment
heard = []
sys.addaudithook(lambda event, arguments: heard.append((event, arguments)))
def state():
    return (warnings.formatwarning, list(warnings.filters), threading.active_count(), np.geterr())
before, style = state(), dict(mpl.rcParams)
pair = ss.Scenario("a", strength=ss.rayleigh(scale=2), stress=ss.rayleigh(scale=1))
ss.simulate([pair], [5], ss.analysis("ML"), seed=1, replications=9, workers=1, checkpoints={})
ss.fit(strength=[4, 5, 7, 8], stress=[1, 2, 4, 5]).plot()
assert dict(mpl.rcParams) == style
nb.Experiment("mine")
assert state() == before
hooks = sum(event == "sys.addaudithook" for event, _ in heard)
print(hooks, sum(event == "ctypes.dlsym" and "mallopt" in given for event, given in heard))
"""


@pytest.mark.parametrize(("checkpoints", "hooks"), [(None, "0"), ("kept", "1")])
def test_a_call_leaves_its_callers_process_alone(tmp_path, checkpoints, hooks):
    assert printed_by(WATCHED_CALLS.format(repr(checkpoints)), cwd=tmp_path) == [hooks, "0"]
