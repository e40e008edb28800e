"""Finished chunks on disk, filed under a digest of the code and the values that made them.

Each also lists the files that were read to make it, and is used only while those are unchanged.
"""

import os
import warnings
import zipfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from stress_strength.core.simulation.draw import Analysis, Setting
from stress_strength.core.simulation.tally import Tally
from stress_strength.errors import InputError
from stress_strength.running.engine.workers import Chunk
from stress_strength.running.fingerprints import reads
from stress_strength.running.fingerprints.digests import digest, library_digest, stack_digest
from stress_strength.running.fingerprints.objects import Description
from stress_strength.running.fingerprints.reads import Reads

# Libraries that open files without Python, so that no hook hears of it.
UNSEEN_READERS = {"duckdb", "h5py", "netCDF4", "polars", "python_calamine", "rpy2", "tables"}
UNSEEN_READERS |= {"xarray"}
ARRAYS = ("bias", "powers", "pairs")
DAMAGED = (OSError, ValueError, KeyError, EOFError, TypeError, zipfile.BadZipFile)


class Checkpoints:
    """With no folder, it keeps nothing."""

    def __init__(
        self, folder: str | os.PathLike[str] | None, analyse: Analysis, settings: Sequence[Setting]
    ) -> None:
        self.folders: dict[tuple[str, int, int], Path] = {}
        # Of all chunks so far, since one chunk may read a file and keep it for the next.
        self.read = Reads()
        if folder is None:
            return
        root, analysis = _usable(folder), Description(analyse)
        code = digest([library_digest(), stack_digest()])
        for setting in settings:
            described = Description(setting)
            unseen = sorted(UNSEEN_READERS & {*analysis.packages, *described.packages})
            if unseen or not (analysis.digest and described.digest):
                doubt = analysis.doubt or described.doubt or f"{unseen[0]} opens files unseen"
                message = f"no checkpoints are kept, since a change could go unnoticed: {doubt}"
                warnings.warn(message, stacklevel=3)
                self.folders = {}
                return
            self.folders[setting.key] = root / digest([code, analysis.digest, described.digest])

    def _path(self, chunk: Chunk) -> Path:
        return self.folders[chunk.setting.key] / f"{chunk.start}-{chunk.stop}.npz"

    @reads.unrecorded()
    def has(self, chunk: Chunk) -> bool:
        """Whether the chunk is saved, and all that it read is as it was."""
        if not self.folders:
            return False
        try:
            with self._path(chunk).open("rb") as file, np.load(file) as saved:
                read, folder = Reads.from_json(saved["read"].item()), saved["folder"].item()
        except DAMAGED:
            return False
        # From another folder, a relative path would have led to another file.
        if (read.digests and folder != os.getcwd()) or not read.still_hold():
            return False
        self.note(read)
        return True

    @reads.unrecorded()
    def load(self, chunk: Chunk) -> Tally | None:
        """The saved tally, or None if its file is damaged."""
        try:
            with self._path(chunk).open("rb") as file, np.load(file) as saved:
                return Tally(tuple(saved["methods"].tolist()), *(saved[name] for name in ARRAYS))
        except DAMAGED:
            return None

    def note(self, read: Reads) -> None:
        self.read.absorb(read)

    @reads.unrecorded()
    def save(self, chunk: Chunk, tally: Tally) -> None:
        if not self.folders:
            return
        path = self._path(chunk)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}.partial")
        with partial.open("wb") as file:
            arrays = {name: getattr(tally, name) for name in ARRAYS}
            np.savez(
                file, methods=tally.methods, read=self.read.as_json(), folder=os.getcwd(), **arrays
            )
        partial.replace(path)


def _usable(folder: str | os.PathLike[str]) -> Path:
    if not isinstance(folder, str | os.PathLike) or folder == "":
        raise InputError(f"checkpoints: must be the path of a folder, but is {folder!r}")
    path = Path(folder).expanduser().absolute()
    try:
        path.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise InputError(f"checkpoints: {folder} cannot be used as a folder: {error}") from None
    return path
