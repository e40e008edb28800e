"""The folders that a notebook reads from and saves into, under the runner or run by hand."""

import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path

from stress_strength.errors import InputError

PACKAGE = Path(__file__).resolve().parents[1]
RUN_VARIABLE = "STRESS_STRENGTH_RUN"
WORK = ".work"
# A file beside a run's progress, while the other kernels of its build take every core.
CROWDED = "crowded"


def bundled() -> Path:
    """The folder with the shipped notebooks/ and params/: inside a wheel, or else the checkout."""
    return PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent.parent


def require_writable(folder: Path) -> None:
    """Of the folder, or if it is yet to be made, of the nearest one above it."""
    nearest = next((one for one in (folder, *folder.parents) if os.path.lexists(one)), folder)
    if not os.path.isdir(nearest):
        raise InputError(f"{nearest}: is not a folder, so nothing can be saved in it")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"{nearest}: this folder is read-only; allow writing, or choose another")


def is_project(folder: Path) -> bool:
    return (folder / "notebooks").is_dir() and (folder / "params").is_dir()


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
        if given := os.environ.get(RUN_VARIABLE):
            return cls(**{name: Path(path) for name, path in json.loads(given).items()})
        here = Path.cwd()
        project = next((folder for folder in (here, *here.parents) if is_project(folder)), None)
        inputs = (project or bundled()) / "params" / notebook
        return cls(inputs, (project or here) / WORK / "lab" / notebook)

    def folder_with(self, file: str, notebook: str) -> Path:
        """The parameter file's folder if it has this file, or else the shipped folder."""
        shipped = bundled() / "params" / notebook
        return shipped if not (self.inputs / file).exists() and shipped.is_dir() else self.inputs


def is_crowded() -> bool:
    """Whether this is a kernel of the runner's, which has no core to spare for workers."""
    given = os.environ.get(RUN_VARIABLE)
    return bool(given) and Path(json.loads(str(given))["progress"]).with_name(CROWDED).exists()
