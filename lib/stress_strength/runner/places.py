"""Where notebooks, parameter files and results are."""

import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path

from stress_strength.errors import InputError, suggestion

PACKAGE = Path(__file__).resolve().parent.parent
RUN_VARIABLE = "STRESS_STRENGTH_RUN"
WORK = ".work"
SUFFIXES = (".yaml", ".yml")
PAPER = "paper"


def bundled() -> Path:
    """The folder with the shipped notebooks/ and params/: inside a wheel, or else the checkout."""
    return PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent.parent


def is_project(folder: Path) -> bool:
    return (folder / "notebooks").is_dir() and (folder / "params").is_dir()


def parameter_files(project: Path) -> list[Path]:
    return [
        path
        for path in sorted((project / "params").glob("*/*"))
        if path.suffix.lower() in SUFFIXES
        and not any(part.startswith(".") for part in path.parts[-2:])
    ]


def notebook_for(parameter_file: Path) -> Path:
    """The notebook named by the file's folder: beside its params/, or here, or the shipped one."""
    folder = Path(os.path.abspath(parameter_file)).parent
    projects = [folder.parent.parent, Path.cwd(), bundled()]
    found = [
        path
        for one in projects
        if is_project(one)
        for path in sorted(one.glob("notebooks/*.ipynb"))
    ]
    for notebook in found:
        if notebook.stem.casefold() == folder.name.casefold():
            return notebook
    raise InputError(
        f"{parameter_file}: its folder must be named after a notebook, and there is no "
        f"{folder.name!r}; {suggestion(folder.name, [path.stem for path in found])}"
    )


@dataclass(frozen=True)
class RunFolders:
    """What the runner tells a kernel. It goes by the environment, to stay out of the notebook."""

    inputs: Path
    output: Path
    checkpoints: Path | None = None
    progress: Path | None = None

    def environment(self) -> dict[str, str]:
        return {RUN_VARIABLE: json.dumps({k: os.path.realpath(v) for k, v in asdict(self).items()})}

    @classmethod
    def current(cls, notebook: str) -> "RunFolders":
        if told := os.environ.get(RUN_VARIABLE):
            return cls(**{name: Path(path) for name, path in json.loads(told).items()})
        here = Path.cwd()
        project = next((folder for folder in (here, *here.parents) if is_project(folder)), None)
        inputs = (project or bundled()) / "params" / notebook
        return cls(inputs, (project or here) / WORK / "lab" / notebook)

    def folder_with(self, file: str, notebook: str) -> Path:
        """The parameter file's folder if it has this file, or else the shipped folder."""
        shipped = bundled() / "params" / notebook
        return shipped if not (self.inputs / file).exists() and shipped.is_dir() else self.inputs
