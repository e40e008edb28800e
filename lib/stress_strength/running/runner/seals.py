"""How we know a file that we wrote, and that nobody has changed it since.

Git may have turned its line ends into those of Windows, which is no edit.
"""

import hashlib
import itertools
import json
import os
import re
from pathlib import Path
from typing import Any

from stress_strength.running.fingerprints.digests import content_digest, digest

SIGNATURE = b'<meta name="generator" content="stress-strength">'
_OF_A_PAGE = re.compile(rb"<!-- digest ([0-9a-f]{32}) -->\n?")
_OF_A_RECORD = re.compile(rb' "seal": "([0-9a-f]{32})",\n')
_TEXT = (".csv", ".tex", ".html", ".json", ".ipynb", ".txt", ".md", ".svg")
# The keys of the records that version 1.0.0 wrote, with no seal.
_UNSEALED = {"format_version", "notebook", "experiment", "seed", "parameters", "versions"}
_UNSEALED |= {"fingerprint", "files", "digests", "sources"}


def _content(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n")


def has_digest(path: Path, wanted: str | None) -> bool:
    if content_digest(path) == wanted:
        return True
    return path.suffix in _TEXT and hashlib.sha256(_content(path)).hexdigest()[:32] == wanted


def _is_intact(content: bytes, seal: re.Pattern[bytes]) -> bool | None:
    """None if there is no seal."""
    found = seal.search(content)
    return found[1].decode() == digest([seal.sub(b"", content, count=1)]) if found else None


def sealed_page(page: str) -> bytes:
    content = page.encode().replace(b"\r\n", b"\n")
    return content + f"<!-- digest {digest([content])} -->\n".encode()


def is_signed(page: Path) -> bool:
    return page.is_file() and SIGNATURE in page.read_bytes()


def is_untouched_page(page: Path, *, if_unsealed: bool) -> bool:
    if page.is_symlink() or not is_signed(page):
        return False
    intact = _is_intact(_content(page), _OF_A_PAGE)
    return if_unsealed if intact is None else intact


def _written(record: dict[str, Any]) -> bytes:
    text = json.dumps(record, indent=1, ensure_ascii=False) + "\n"
    return text.encode(errors="backslashreplace")


def write_record(path: Path, record: dict[str, Any]) -> None:
    path.write_bytes(_written({"seal": digest([_written(record)])} | record))


def is_untouched_record(path: Path) -> bool:
    """The file must hold a set of keys in JSON."""
    if (intact := _is_intact(content := _content(path), _OF_A_RECORD)) is not None:
        return intact
    record = json.loads(content)
    return record.keys() <= _UNSEALED and content == _written(record)


def unused(path: Path, mark: str) -> Path:
    """`cells.edited.csv`, or else `cells.edited-2.csv`, and so on."""
    marks = itertools.chain([mark], (f"{mark}-{number}" for number in itertools.count(2)))
    names = (path.with_name(f"{path.stem}.{one}{path.suffix}") for one in marks)
    return next(name for name in names if not os.path.lexists(name))


def set_aside(path: Path) -> str:
    """Rename a file that has been edited, and say so."""
    return f"kept your edited {path} as {path.rename(unused(path, 'edited')).name}"
