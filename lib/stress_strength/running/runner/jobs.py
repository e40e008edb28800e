"""A parameter file, checked against its notebook's schema before any kernel starts."""

import contextlib
import json
import platform
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from stress_strength import __version__
from stress_strength.core.names import fold
from stress_strength.errors import InputError
from stress_strength.running.fingerprints import modules
from stress_strength.running.fingerprints.digests import digest, library_digest, path_digest
from stress_strength.running.parameters.schema import CodeParameters, NotebookParameters, validate
from stress_strength.running.parameters.yaml_reader import read_yaml
from stress_strength.running.runner import places, sources
from stress_strength.running.runner.sources import RunnerKeys

FORMAT_VERSION = 1
RECORDED_PACKAGES = ("numpy", "scipy", "sympy", "pandas", "matplotlib", "papermill")


@cache
def versions() -> dict[str, str]:
    ours = {"stress-strength": __version__, "python": platform.python_version()}
    return ours | {name: version(name) for name in RECORDED_PACKAGES}


@dataclass(frozen=True)
class Job:
    file: Path
    notebook: Path
    settings: NotebookParameters
    given: frozenset[str]  # the keys that the file sets
    content: bytes  # of the notebook, as it was when it was checked
    sources: dict[str, str]  # a digest of each thing that the run depends on
    doubt: str | None  # why there may be more of those
    unmatched: tuple[str, ...]  # the declared inputs that are not there

    @property
    def fingerprint(self) -> str:
        return digest(self.sources.values())

    @property
    def folder(self) -> Path:
        """Where every cell of the notebook runs."""
        return self.notebook.parent.resolve()

    @property
    def name(self) -> str:
        return f"{self.notebook.stem}/{self.file.stem}"

    def injected(self) -> dict[str, Any]:
        """The file's values as Papermill writes them into the notebook."""
        return self.settings.as_values(self.given)

    def provenance(self, files: list[str]) -> dict[str, Any]:
        parameters = self.settings.as_values()
        return {
            "format_version": FORMAT_VERSION,
            "notebook": self.notebook.stem,
            "experiment": self.file.stem,
            "seed": parameters.get("seed"),
            "parameters": parameters,
            "versions": versions(),
            "fingerprint": self.fingerprint,
            "sources": self.sources,
            "files": files,
        }


def load(file: Path) -> Job:
    own_digest, document = path_digest(file), read_yaml(file)
    if file.stem.startswith("."):
        raise InputError(f"{file}: the name of a parameter file must not begin with a dot")
    notebook = places.notebook_for(file)
    content, folder = notebook.read_bytes(), file.parent.resolve()
    schema, defaults = _schema_in(notebook, content)
    keys = set(map(fold, document.values))
    given = frozenset(key for key in schema.model_fields if fold(key) in keys)
    ours = {
        key: document.values[key] for key in document.values if fold(key) in RunnerKeys.model_fields
    }
    declared = validate(RunnerKeys, ours, str(file), document.lines).inputs
    values = {key: value for key, value in defaults.items() if key not in given}
    values |= {key: value for key, value in document.values.items() if key not in ours}
    with _as_in_a_kernel(notebook):
        settings = validate(schema, values, str(file), document.lines, folder)
        try:
            named = [path_digest(path) for path in settings.inputs(folder)]
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    code = settings.from_code.file if isinstance(settings, CodeParameters) else None
    own = sources.own_code(notebook, content, code)
    digests = {
        "parameter file": own_digest,
        "notebook": digest([content]),
        "inputs": digest([*named, sources.files_digest(declared or (), folder)]),
        "modules": sources.modules_digest(notebook, content, code) if own else "",
        "library": library_digest(),
        "versions": digest([json.dumps(versions())]),
    }
    doubt = f"{own} has code of your own, and the parameter file declares no inputs"
    unmatched = tuple(one for one in declared or () if not sources.matching(one, folder))
    doubted = doubt if own and declared is None else None
    return Job(file, notebook, settings, given, content, digests, doubted, unmatched)


@contextlib.contextmanager
def _as_in_a_kernel(notebook: Path) -> Iterator[None]:
    """Work in the notebook's folder, and import from it first. Forget those modules afterwards."""
    folder, loaded = str(notebook.parent.resolve()), set(sys.modules)
    sys.path.insert(0, folder)
    try:
        with contextlib.chdir(folder), modules.from_source():
            yield
    finally:
        sys.path.remove(folder)
        for name in modules.own_modules().keys() - loaded:
            del sys.modules[name]


def schema_of(notebook: Path) -> tuple[type[NotebookParameters], dict[str, Any]]:
    """The class `Parameters` of the cells tagged "schema", and the defaults tagged "parameters"."""
    return _schema_in(notebook, notebook.read_bytes())


def _schema_in(notebook: Path, content: bytes) -> tuple[type[NotebookParameters], dict[str, Any]]:
    with _as_in_a_kernel(notebook):
        schema = _run_cells(notebook, content, "schema").get("Parameters")
        defaults = _run_cells(notebook, content, "parameters")
    if not (isinstance(schema, type) and issubclass(schema, NotebookParameters)):
        raise InputError(f"{notebook}: needs a cell tagged 'schema' that defines Parameters")
    required = [key for key, field in schema.model_fields.items() if field.is_required()]
    if missing := [key for key in required if key not in defaults]:
        raise InputError(f"{notebook}: the cell tagged 'parameters' lacks {', '.join(missing)}")
    return schema, {key: defaults[key] for key in schema.model_fields if key in defaults}


def _run_cells(notebook: Path, content: bytes, tag: str) -> dict[str, Any]:
    """Run the notebook's own code in the cells with this tag, with no part for any user's value."""
    try:
        cells = json.loads(content)["cells"]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{notebook}: is not a notebook: {error}") from None
    namespace: dict[str, Any] = {"__name__": __name__}
    try:
        for number, cell in enumerate(cells, start=1):
            if cell["cell_type"] == "code" and tag in cell["metadata"].get("tags", ()):
                exec(compile("".join(cell["source"]), f"<cell {number}>", "exec"), namespace)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"{notebook}: cell {number} (tagged {tag!r}) failed: {cause}") from None
    return namespace
