"""The files that an analysis reads while it runs, so that its checkpoints can be checked."""

import contextlib
import json
import os
import sys
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from types import FrameType
from typing import Any

from stress_strength.running.fingerprints import modules
from stress_strength.running.fingerprints.digests import path_digest

CHANGED = "changed while it was in use"
ANOTHER_PROGRAM, NETWORK = "it starts another program", "it reads from the network"
# Events that lead where we cannot follow, if the user's own code brings them about.
UNSEEN = {
    **dict.fromkeys(
        ("subprocess.Popen", "os.system", "os.posix_spawn", "os.fork"), ANOTHER_PROGRAM
    ),
    **dict.fromkeys(("os.listdir", "os.scandir", "glob.glob"), "it searches folders"),
    "socket.connect": NETWORK,
    "ctypes.dlopen": "it loads compiled code",
}
# These do so whoever brings them about, as pandas does when it is given a URL.
ALWAYS_UNSEEN = {
    "os.forkpty": ANOTHER_PROGRAM,
    "http.client.connect": NETWORK,
    "sqlite3.connect": "it opens a database",
}
SYSTEM_FOLDERS = ("/proc/", "/sys/", "/etc/", "/dev/null", "/dev/urandom")
# What these read is their own affair: fonts, caches, time zones, and source for tracebacks.
HOUSEKEEPERS = {"matplotlib", "fontTools", "zoneinfo", "dateutil", "linecache", "tokenize"}
_EVENTS = {"open", "os.rename", *UNSEEN, *ALWAYS_UNSEEN}


@dataclass(eq=False)
class Reads:
    """The digest of each file when it was read, and any reason to doubt the list."""

    digests: dict[str, str] = field(default_factory=dict)
    doubts: set[str] = field(default_factory=set)
    written: set[str] = field(default_factory=set)

    def add(self, path: str, found: str) -> None:
        if path not in self.written and self.digests.setdefault(path, found) != found:
            self.digests[path] = CHANGED

    def absorb(self, other: "Reads") -> None:
        for path, found in other.digests.items():
            self.add(path, found)
        self.doubts |= other.doubts

    def still_hold(self) -> bool:
        same = (path_digest(path) == found for path, found in self.digests.items())
        return not self.doubts and all(same)

    def as_json(self) -> str:
        return json.dumps([self.digests, sorted(self.doubts)])

    @classmethod
    def from_json(cls, text: str) -> "Reads":
        digests, doubts = json.loads(text)
        return cls(digests, set(doubts))


_records: list[Reads] = []
_thread = threading.local()


@contextlib.contextmanager
def recording() -> Iterator[Reads]:
    """Note what any thread of this process reads meanwhile."""
    _listen()
    _records.append(reads := Reads())
    try:
        yield reads
    finally:
        _records.remove(reads)


@contextlib.contextmanager
def unrecorded() -> Iterator[None]:
    before, _thread.deaf = getattr(_thread, "deaf", False), True
    try:
        yield
    finally:
        _thread.deaf = before


@cache
def _listen() -> None:
    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event in _EVENTS and _records and not getattr(_thread, "deaf", False):
            with unrecorded():
                _hear(event, arguments, sys._getframe().f_back)

    sys.addaudithook(hook)


def _hear(event: str, arguments: tuple[Any, ...], frame: FrameType | None) -> None:
    if event in UNSEEN or event in ALWAYS_UNSEEN:
        is_an_import = _file_of(frame).startswith("<frozen importlib") or _is_housekeeping(frame)
        if event in ALWAYS_UNSEEN or (_asked_by_user(frame) and not is_an_import):
            for record in _records:
                record.doubts.add((UNSEEN | ALWAYS_UNSEEN)[event])
    elif event == "os.rename":
        _wrote(arguments[1])
    elif arguments[2] & (os.O_TRUNC | os.O_EXCL):
        _wrote(arguments[0])
    elif not arguments[2] & os.O_WRONLY and not _is_housekeeping(frame):
        _opened(arguments[0])


def _absolute(path: Any) -> str | None:
    return (
        os.path.abspath(os.fsdecode(path)) if isinstance(path, str | bytes | os.PathLike) else None
    )


def _wrote(path: Any) -> None:
    if absolute := _absolute(path):
        for record in _records:
            record.written.add(absolute)


def _opened(file: Any) -> None:
    modules.refuse_bytecode(path := _absolute(file) or "")
    if path and not path.startswith(SYSTEM_FOLDERS) and not modules.is_installed(path):
        found = path_digest(path)
        for record in _records:
            record.add(path, found)


def _file_of(frame: FrameType | None) -> str:
    return frame.f_code.co_filename if frame else "<frozen>"


def _is_users(frame: FrameType) -> bool:
    file = _file_of(frame)
    return not file.startswith("<frozen") and (
        file.startswith("<") or not modules.is_installed(file)
    )


def _callers(frame: FrameType | None) -> Iterator[tuple[FrameType, str]]:
    while frame:
        yield frame, modules.top(str(frame.f_globals.get("__name__")))
        frame = frame.f_back


def _asked_by_user(frame: FrameType | None) -> bool:
    """Whether nothing but the standard library stands between the user's code and this frame."""
    outside = (one for one, name in _callers(frame) if name not in sys.stdlib_module_names)
    first = next(outside, None)
    return first is not None and _is_users(first)


def _is_housekeeping(frame: FrameType | None) -> bool:
    """Whether a library opens the file for itself, as it does while it is being imported."""
    for caller, package in _callers(frame):
        if _is_users(caller) or caller.f_code.co_name in ("imread", "rc_file", "get_data"):
            return False
        if caller.f_globals.get("__name__") == "importlib.metadata":
            return True
        if package in HOUSEKEEPERS or caller.f_code.co_name == "<module>":
            return True
    return False
