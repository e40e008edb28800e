"""Finished chunks on disk, filed under a digest of all the code and parameters that made them."""

import os
import zipfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from stress_strength.fingerprints import code_digest, object_digest
from stress_strength.simulation.draw import Analysis, Setting
from stress_strength.simulation.tally import Tally
from stress_strength.simulation.workers import Chunk

ARRAYS = ("bias", "powers", "pairs")


class Checkpoints:
    """With no folder, it keeps nothing."""

    def __init__(self, folder: Path | None, analyse: Analysis, settings: Sequence[Setting]) -> None:
        self.folders: dict[tuple[str, int, int], Path] = {}
        if folder is not None:
            code = code_digest() + object_digest(analyse)
            self.folders = {one.key: folder / object_digest((code, one)) for one in settings}

    def _path(self, chunk: Chunk) -> Path:
        return self.folders[chunk.setting.key] / f"{chunk.start}-{chunk.stop}.npz"

    def has(self, chunk: Chunk) -> bool:
        return bool(self.folders) and self._path(chunk).exists()

    def load(self, chunk: Chunk) -> Tally | None:
        """The saved tally, or None if its file is damaged."""
        try:
            with self._path(chunk).open("rb") as file, np.load(file) as saved:
                return Tally(tuple(saved["methods"].tolist()), *(saved[name] for name in ARRAYS))
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None

    def save(self, chunk: Chunk, tally: Tally) -> None:
        if not self.folders:
            return
        path = self._path(chunk)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}.partial")
        with partial.open("wb") as file:
            arrays = {name: getattr(tally, name) for name in ARRAYS}
            np.savez(file, methods=np.array(tally.methods), **arrays)
        partial.replace(path)
