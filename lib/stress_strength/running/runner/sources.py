"""What a run depends on, all of which is known before it starts.

Our own notebooks read only what their parameters name. Other code could read anything, in more
ways than we could follow, so it is built every time unless its parameter file declares `inputs`.
"""

import glob
import json
import os
import re
import sys
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from stress_strength.running.fingerprints import modules
from stress_strength.running.fingerprints.digests import (
    ABSENT,
    LEFT_BY_TOOLS,
    digest,
    package_digest,
    path_digest,
)
from stress_strength.running.parameters.fields import Listed, Text
from stress_strength.running.parameters.schema import Section, means

# In a clone, users edit the very notebooks that we ship, so only a list can tell ours from theirs.
SHIPPED = Path(__file__).with_name("shipped.txt")
_IMPORT = re.compile(r"^\s*(?:from\s+(\w+)|import\s+([\w.,\t ]+))", re.MULTILINE)


class RunnerKeys(Section):
    """The keys of every parameter file that are for the runner, and never reach the notebook."""

    inputs: Listed[Text] | None = means(
        "every file, folder or pattern that your own code reads", default=None
    )


def code_of(notebook: bytes) -> str:
    cells = json.loads(notebook)["cells"]
    return "\n\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


@cache
def _shipped() -> set[str]:
    return {line.split()[0] for line in SHIPPED.read_text(encoding="utf-8").splitlines()}


def own_code(notebook: Path, content: bytes, code: Path | None) -> str | None:
    """The name of a file with code that is not ours, if the run has one."""
    if digest([code_of(content).encode(errors="replace")]) not in _shipped():
        return notebook.name
    # A kernel imports from the notebook's folder first.
    imported = {*sys.stdlib_module_names, *modules.STACK, "stress_strength"}
    beside = (*notebook.parent.glob("*.py"), *notebook.parent.glob("*/__init__.py"))
    tops = (path.relative_to(notebook.parent).parts[0] for path in beside)
    in_front = (name for name in tops if name.removesuffix(".py") in imported)
    return code.name if code else next(in_front, None)


def matching(pattern: str, folder: Path) -> list[str]:
    """All that a path or a pattern stands for, with everything in any folder, from `folder`."""
    pattern = os.path.expanduser(
        pattern if (folder / pattern).exists() else pattern.replace("\\", "/")
    )

    def found(wanted: str) -> list[str]:
        return glob.glob(wanted, root_dir=folder, recursive=True, include_hidden=True)

    tops = [pattern] if (folder / pattern).exists() else found(pattern)
    names = {*tops, *(name for top in tops for name in found(glob.escape(top) + "/**/*"))}
    return sorted(name for name in names if not LEFT_BY_TOOLS & {*Path(name).parts})


def files_digest(patterns: Iterable[str], folder: Path) -> str:
    """By their names from `folder`, so that a project can be copied or moved."""
    names = (name for pattern in patterns for name in matching(pattern, folder))
    return digest(f"{Path(name).as_posix()} {path_digest(folder / name)}" for name in names)


def modules_digest(notebook: Path, content: bytes, code: Path | None) -> str:
    """Of the Python files beside the notebook and the code, and of all that any of them import."""
    folders = [notebook.parent, *([code.parent] if code else [])]
    files = [file for folder in folders for file in sorted(folder.glob("*.py"))]
    waiting, parts = _imports(code_of(content)), dict[str, str]()
    while files or waiting:
        for file in filter(Path.is_file, files):
            parts[f"{len(parts)} {file.name}"] = path_digest(file)
            waiting |= _imports(file.read_text("utf-8", "replace")) - parts.keys()
        files = []
        if waiting:
            waiting.remove(name := min(waiting))
            own = [one for folder in folders for one in folder.glob(f"{name}/**/*.py")]
            is_own = own or any((folder / f"{name}.py").is_file() for folder in folders)
            files, parts[name] = sorted(own), "own" if is_own else _package(name)
    return digest(f"{name} {found}" for name, found in parts.items())


def _imports(code: str) -> set[str]:
    lists = (first or second for first, second in _IMPORT.findall(code))
    names = {
        modules.top(one.split()[0]) for text in lists for one in text.split(",") if one.strip()
    }
    return names - {"", "stress_strength", *sys.stdlib_module_names, *modules.MAIN}


def _package(name: str) -> str:
    spec = find_spec(name) if name not in sys.modules else sys.modules[name].__spec__
    return package_digest(name, modules.location(spec)) if spec else ABSENT
