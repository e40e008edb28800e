"""The outputs folder: results replace one another whole, and files we did not build are kept."""

import filecmp
import glob
import os
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

from stress_strength.errors import InputError
from stress_strength.running.folders import CROWDED, WORK, require_writable
from stress_strength.running.runner import ownership, seals
from stress_strength.running.runner.ownership import PROVENANCE, SUMMARY, files_in, read_json

INDEX, PAGE = "index.html", "notebook.html"
# What nearly every run writes, so that a clash is found before the run and not after it.
USUAL_FILES = ("notebook.ipynb", PAGE, PROVENANCE, SUMMARY, "cells.csv")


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
        """Every folder of results, with the copies that the user has made."""
        return [name for name in _names_in(self.root) if self.built_files(name)]

    def provenance(self, name: str) -> dict[str, Any]:
        return read_json(self.root / name / PROVENANCE)

    def summary(self, name: str) -> dict[str, Any]:
        return read_json(self.root / name / SUMMARY)

    def built_files(self, name: str) -> set[str]:
        return ownership.listed_files(self.root / name)

    def is_whole(self, name: str) -> bool:
        """Whether every file that was built is there, as it was written."""
        untouched = ownership.untouched_results(self.root / name)
        return bool(untouched) and untouched == self.built_files(name)

    def recover(self, name: str) -> None:
        """Put back the previous results if a run was killed between the two moves of `publish`."""
        previous, target = self.work(name) / "previous", self.root / name
        if previous.exists() and not target.exists():
            target.parent.mkdir(exist_ok=True)
            previous.rename(target)
        elif previous.exists():
            ours = ownership.untouched_results(previous, built_as=target)
            ownership.remove(previous, ours | _carried_over(previous, target))
            ownership.remove_if_empty(*sorted(previous.rglob("*"), reverse=True), previous)
        if previous.exists():  # something was saved into it at the last moment
            previous.rename(seals.unused(target, "previous"))
        ownership.remove_stages(self.work(name))

    def publish(self, name: str, stage: Path) -> list[str]:
        """Swap the stage in with the user's files, and say which edited ones were renamed."""
        target, notes = self.root / name, []
        with self.lock():
            for file in self._require_room(name, files_in(stage), stage):
                place = stage / file
                if os.path.lexists(place):
                    if _same(target / file, place):
                        continue
                    place = stage / seals.unused(target / file, "edited").relative_to(target)
                    notes.append(f"kept your edited {target / file} as {place.name}")
                place.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(target / file, place, follow_symlinks=False)
            for folder in target.rglob("*"):
                if folder.is_dir() and not folder.is_symlink() and not any(folder.iterdir()):
                    (stage / folder.relative_to(target)).mkdir(parents=True, exist_ok=True)
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                if target.exists():
                    target.rename(self.work(name) / "previous")
                stage.rename(target)
            finally:
                self.recover(name)
        self._clear_work(name)
        return notes

    def require_own(self, names: list[str]) -> None:
        """Refuse to write over a page or a result that someone else put here."""
        if self.root.exists() and not self.root.is_dir():
            raise InputError(f"{self.root}: is a file, not a folder for the results")
        for folder in (self.root, self.root / WORK, self.root / WORK / "locks"):
            require_writable(folder)
        with self.lock():
            if os.path.lexists(self.root / INDEX) and not seals.is_signed(self.root / INDEX):
                raise _not_ours(self.root / INDEX)
            for name in names:
                self._require_room(name, USUAL_FILES)

    def require_writable(self, names: list[str]) -> None:
        """Find out before a run, and not after it, that its results could not be put in place."""
        for name in names:
            target = self.root / name
            inner = (path for path in target.rglob("*") if path.is_dir() and not path.is_symlink())
            for folder in (target.parent, target, *inner, self.work(name)):
                require_writable(folder)

    def _require_room(self, name: str, new: Iterable[str], stage: Path | None = None) -> list[str]:
        """The user's files in an experiment's folder, unless one stands where a new one must."""
        target = self.root / name
        for folder in (target.parent, target):
            if os.path.lexists(folder) and not folder.is_dir():
                raise _not_ours(folder)
        if target.is_symlink():
            raise _not_ours(target)
        theirs = sorted(set(files_in(target)) - ownership.untouched_results(target))
        if ownership.built_here(target):
            once_ours = self.built_files(name)
        else:  # with the record lost, our page shows that the folder was ours
            lost = not self.built_files(name) and seals.is_signed(target / PAGE)
            once_ours = set(theirs) if lost else set()
        for file in new:
            path = target / file
            blocked = [one for one in Path(file).parents if one.as_posix() in theirs]
            if blocked or (path.is_dir() and file not in theirs):
                raise _not_ours(target / (blocked[0] if blocked else file))
            if (
                file in theirs
                and file not in once_ours
                and not (stage and _same(path, stage / file))
            ):
                raise _not_ours(path)
        return theirs

    def write_index(self, page: str) -> list[str]:
        index, partial, notes = self.root / INDEX, self.root / WORK / INDEX, []
        content = seals.sealed_page(page)
        if index.exists() and index.read_bytes() == content:
            return []
        if os.path.lexists(index) and not _is_untouched_index(index):
            notes.append(seals.set_aside(index))
        partial.write_bytes(content)
        partial.replace(index)
        return notes

    def _clear_work(self, name: str) -> None:
        work = self.work(name)
        ownership.remove_checkpoints(work / "checkpoints")
        ownership.remove(work, ["progress", CROWDED])
        ownership.remove_if_empty(work.parent, work.parent.parent)

    def clean(self) -> list[Path]:
        """Remove what was built, and return each file that was not."""
        work = self.root / WORK
        for name in sorted({*self.experiments(), *_names_in(work / "runs")}):
            with self.lock(name):
                self.recover(name)
                self._clear_work(name)
                if ours := ownership.untouched_results(self.root / name):
                    ownership.remove(self.root / name, ours)
                    ownership.remove_if_empty((self.root / name).parent)
        ownership.remove(self.root, [INDEX] * _is_untouched_index(self.root / INDEX))
        locks = (path for path in work.glob("locks/**/*.lock") if not path.lstat().st_size)
        partial = [INDEX] * seals.is_signed(work / INDEX)
        ownership.remove(work, [*(path.relative_to(work).as_posix() for path in locks), *partial])
        ownership.remove_if_empty(*work.glob("locks/*"), work / "locks", work, self.root)
        return [self.root / file for file in files_in(self.root)]


def _names_in(folder: Path) -> list[str]:
    found = (path for path in sorted(folder.glob("[!.]*/*")) if path.is_dir())
    return [path.relative_to(folder).as_posix() for path in found]


def _not_ours(path: Path) -> InputError:
    return InputError(f"{path}: was not built here; move it, or choose another --out")


def _is_untouched_index(index: Path) -> bool:
    return seals.is_untouched_page(index, if_unsealed=True)  # version 1.0.0 left no seal


def _same(first: Path, second: Path) -> bool:
    if first.is_symlink() or second.is_symlink():
        return first.is_symlink() == second.is_symlink() and first.readlink() == second.readlink()
    return first.is_file() and second.is_file() and filecmp.cmp(first, second, shallow=False)


def _carried_over(previous: Path, target: Path) -> set[str]:
    """The files of the previous folder that the new one holds too, perhaps renamed."""
    carried = set()
    for file in files_in(previous):
        path = target / file
        renamed = path.parent.glob(f"{glob.escape(path.stem)}.edited*")
        if any(_same(previous / file, one) for one in (path, *renamed)):
            carried.add(file)
    return carried
