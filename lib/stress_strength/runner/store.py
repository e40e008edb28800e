"""The outputs folder: results replace one another whole, and files we did not build are kept."""

import contextlib
import json
import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

from stress_strength.errors import InputError
from stress_strength.runner.places import WORK

PROVENANCE = "provenance.json"
INDEX = "index.html"
SIGNATURE = '<meta name="generator" content="stress-strength">'


def files_in(folder: Path) -> list[str]:
    found = (path for path in folder.rglob("*") if path.is_file() or path.is_symlink())
    return sorted(path.relative_to(folder).as_posix() for path in found)


def read_json(path: Path) -> dict[str, Any]:
    """The file's keys, or none if it is missing or damaged."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


@dataclass(frozen=True)
class Store:
    """Experiments are named `<notebook>/<experiment>`."""

    root: Path

    def work(self, name: str) -> Path:
        return self.root / WORK / "runs" / name

    def lock(self, name: str = "report") -> FileLock:
        """An experiment's lock, or the lock on what the report reads."""
        path = self.root / WORK / "locks" / f"{name}.lock"
        path.parent.mkdir(parents=True, exist_ok=True)
        return FileLock(path)

    def experiments(self) -> list[str]:
        folders = [path.parent for path in sorted(self.root.glob(f"[!.]*/*/{PROVENANCE}"))]
        names = [folder.relative_to(self.root).as_posix() for folder in folders]
        return [name for name in names if self.built_files(name)]

    def provenance(self, name: str) -> dict[str, Any]:
        return read_json(self.root / name / PROVENANCE)

    def summary(self, name: str) -> dict[str, Any]:
        return read_json(self.root / name / "summary.json")

    def built_files(self, name: str) -> set[str]:
        record = self.provenance(name)
        return {*record.get("files", ()), PROVENANCE} if "format_version" in record else set()

    def is_current(self, name: str, fingerprint: str) -> bool:
        whole = self.built_files(name) <= set(files_in(self.root / name))
        return whole and self.provenance(name).get("fingerprint") == fingerprint

    def recover(self, name: str) -> None:
        """Put back the previous results if a run was killed between the two moves of `publish`."""
        previous = self.work(name) / "previous"
        if previous.exists() and not (self.root / name).exists():
            previous.rename(self.root / name)
        for leftover in [previous, *self.work(name).glob("stage-*")]:
            shutil.rmtree(leftover, ignore_errors=True)

    def publish(self, name: str, stage: Path) -> None:
        target, previous = self.root / name, self.work(name) / "previous"
        with self.lock():
            for file in set(files_in(target)) - self.built_files(name) - set(files_in(stage)):
                (stage / file).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(target / file, stage / file, follow_symlinks=False)
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.exists():
                target.rename(previous)
            try:
                stage.rename(target)
            finally:
                self.recover(name)
        shutil.rmtree(self.work(name), ignore_errors=True)

    def has_foreign_index(self) -> bool:
        index = self.root / INDEX
        return index.exists() and SIGNATURE.encode() not in index.read_bytes()

    def require_own(self, names: list[str]) -> None:
        """Refuse to write over a page or a notebook that someone else put here."""
        if self.root.exists() and not self.root.is_dir():
            raise InputError(f"{self.root}: is a file, not a folder for the results")
        foreign = [self.root / INDEX] * self.has_foreign_index() + [
            notebook
            for name in names
            if (notebook := self.root / name / "notebook.ipynb").exists()
            and not (self.root / name / "summary.json").exists()
            and not self.built_files(name)
        ]
        if foreign:
            raise InputError(f"{foreign[0]}: was not built here; move it, or choose another --out")

    def write_index(self, page: str) -> None:
        index, partial = self.root / INDEX, self.root / WORK / INDEX
        if not index.exists() or index.read_bytes() != page.encode():
            partial.write_bytes(page.encode())
            partial.replace(index)

    def clean(self) -> Iterator[Path]:
        """Remove what was built, and yield each file that was not."""
        for name in self.experiments():
            with self.lock(name):
                for file in self.built_files(name) & set(files_in(self.root / name)):
                    (self.root / name / file).unlink()
                folder = self.root / name
                for empty in (folder / "tables", folder / "figures", folder, folder.parent):
                    with contextlib.suppress(OSError):
                        empty.rmdir()
        if not self.has_foreign_index():
            (self.root / INDEX).unlink(missing_ok=True)
        shutil.rmtree(self.root / WORK, ignore_errors=True)
        yield from (self.root / file for file in files_in(self.root))
        with contextlib.suppress(OSError):
            os.rmdir(self.root)
