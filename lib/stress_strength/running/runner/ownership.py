"""Which files we wrote. Only those are ever removed or replaced, and only where we wrote them."""

import contextlib
import json
import os
import re
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from stress_strength.running.fingerprints.digests import content_digest
from stress_strength.running.runner import seals

PROVENANCE, SUMMARY = "provenance.json", "summary.json"
# Version 1.0.0 recorded no digests. There, a file counts as edited if it is this much younger
# than the record, which leaves time for git or cp to write the folder.
SECONDS_TO_COPY = 2
_STAGE = re.compile(r"stage-[0-9a-f]{32}")
_CHECKPOINT = re.compile(r"(?:[0-9a-f]{32}/)+\d+-\d+\.(npz|\d+\.partial)")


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


def digests_in(folder: Path) -> dict[str, str]:
    return {file: content_digest(folder / file) for file in files_in(folder)}


def listed_files(folder: Path) -> set[str]:
    """The files that the folder's record says were built, here or in the folder it is a copy of."""
    record = read_json(folder / PROVENANCE)
    files = record.get("files")
    if "format_version" not in record or not isinstance(files, list):
        return set()
    return {*map(str, files), PROVENANCE}


def built_here(folder: Path, built_as: Path | None = None) -> bool:
    """Whether the record names this folder, or else the folder that we have moved it from."""
    record, home = read_json(folder / PROVENANCE), built_as or folder
    place = (record.get("notebook"), record.get("experiment"))
    return bool(listed_files(folder)) and place == (home.parent.name, home.name)


def untouched_results(folder: Path, built_as: Path | None = None) -> set[str]:
    """The files that we built in this very folder, and that nobody has changed since."""
    if folder.is_symlink() or not built_here(folder, built_as):
        return set()
    present = _plain_files(folder, listed_files(folder))
    digests = read_json(folder / PROVENANCE).get("digests")
    if isinstance(digests, dict):
        same = {file for file in present if seals.has_digest(folder / file, digests.get(file))}
    else:
        same = _no_younger_than(PROVENANCE, folder, present, SECONDS_TO_COPY) - {PROVENANCE}
    return same | {PROVENANCE} if seals.is_untouched_record(folder / PROVENANCE) else same


def untouched_by_hand(folder: Path) -> set[str]:
    """The same for a notebook that was run by hand, which writes its summary last."""
    if folder.is_symlink() or not (summary := read_json(folder / SUMMARY)):
        return set()
    names = [SUMMARY, "cells.csv", "claims.csv", "answer.json", "tables/all.tex"]
    for kind, suffixes in (("tables", ("csv", "tex")), ("figures", ("png", "pdf"))):
        names += [f"{kind}/{name}.{end}" for name in summary.get(kind, ()) for end in suffixes]
    return _no_younger_than(SUMMARY, folder, _plain_files(folder, names), 0)


def _plain_files(folder: Path, names: Iterable[str]) -> set[str]:
    return {file for file in set(names) & set(files_in(folder)) if not (folder / file).is_symlink()}


def _no_younger_than(record: str, folder: Path, files: set[str], seconds: float) -> set[str]:
    latest = (folder / record).stat().st_mtime + seconds
    return {file for file in files if (folder / file).stat().st_mtime <= latest}


def remove(folder: Path, files: Iterable[str]) -> None:
    """Remove these files, and those of their folders that are then empty."""
    for file in sorted(files, key=lambda file: file == PROVENANCE):  # the record goes last
        (folder / file).unlink(missing_ok=True)
        remove_if_empty(*(folder / parent for parent in Path(file).parents))


def remove_if_empty(*folders: Path) -> None:
    for folder in folders:
        with contextlib.suppress(OSError):
            os.rmdir(folder)


def remove_checkpoints(folder: Path) -> None:
    remove(folder, filter(_CHECKPOINT.fullmatch, files_in(folder)))
    remove_if_empty(*sorted(folder.rglob("[0-9a-f]" * 32), reverse=True), folder)


def remove_stages(work: Path) -> None:
    for stage in work.glob("stage-*"):
        if _STAGE.fullmatch(stage.name):
            shutil.rmtree(stage, ignore_errors=True)
