"""Digests that change whenever the code or the values behind a result do."""

import dataclasses
import hashlib
import io
import pickle
import sys
import sysconfig
import types
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

LIBRARY = Path(__file__).resolve().parent


def digest(parts: Iterable[bytes]) -> str:
    whole = hashlib.sha256()
    for part in parts:
        whole.update(hashlib.sha256(part).digest())
    return whole.hexdigest()[:32]


@cache
def library_digest() -> str:
    """This package's own code and templates."""
    files = [
        path
        for pattern in ("*.py", "*.html", "*.css")
        for path in sorted(LIBRARY.rglob(pattern))
        if "bundled" not in path.relative_to(LIBRARY).parts
    ]
    return digest(path.read_bytes() for path in files)


def code_digest() -> str:
    """This package, the numerical stack, and every module of the user's own that is loaded."""
    installed = [Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "purelib")]
    own = set()
    for module in list(sys.modules.values()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if isinstance(file, str) and "site-packages" not in file:
            path = Path(file).resolve()
            if not any(map(path.is_relative_to, [LIBRARY, *installed])) and path.is_file():
                own.add(path)
    stack = [library_digest(), sys.version, version("numpy"), version("scipy")]
    return digest([*map(str.encode, stack), *(path.read_bytes() for path in sorted(own))])


def object_digest(thing: object) -> str:
    """Any picklable value, or a function with its code, defaults, closure and globals."""
    stream = io.BytesIO()
    _Describer(stream).dump(thing)
    return digest([stream.getvalue()])


def _names_used(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names_used(constant)


class _Describer(pickle.Pickler):
    """Pickles a description of what a plain pickle would only name, or tie to one process."""

    def persistent_id(self, thing: Any) -> str | None:
        # The order of a set changes from one process to the next.
        if isinstance(thing, set | frozenset):
            return "set " + digest(sorted(object_digest(item).encode() for item in thing))
        return None

    def reducer_override(self, thing: Any) -> Any:
        description = self._describe(thing)
        # As the state of a new object, a description may refer back to that object.
        return NotImplemented if description is None else (object, (), description)

    def _describe(self, thing: Any) -> Any:
        if isinstance(thing, types.ModuleType):
            return ["module", thing.__name__, str(vars(thing).get("__version__"))]
        if isinstance(thing, types.CodeType):
            return [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames]
        if isinstance(thing, types.FunctionType):
            module = sys.modules.get(thing.__module__)
            importable = thing.__module__ != "__main__" and "<" not in thing.__qualname__
            if importable and getattr(module, thing.__name__, None) is thing:
                return None
            names = sorted(set(_names_used(thing.__code__)) & set(thing.__globals__))
            return [
                thing.__code__,
                thing.__defaults__,
                thing.__kwdefaults__,
                [cell.cell_contents for cell in thing.__closure__ or ()],
                [(name, thing.__globals__[name]) for name in names],
            ]
        if isinstance(thing, type):
            if thing.__module__ != "__main__":
                return None
            members = [item for item in vars(thing).items() if _is_behaviour(*item)]
            return [thing.__qualname__, thing.__bases__, members]
        if isinstance(thing, property):
            return [thing.fget]
        if isinstance(thing, staticmethod | classmethod) or hasattr(thing, "cache_info"):
            return [thing.__wrapped__]
        if dataclasses.is_dataclass(thing):
            # Fields alone: cached properties come and go.
            return [type(thing), [getattr(thing, f.name) for f in dataclasses.fields(thing)]]
        if type(thing).__name__ == "rv_continuous_frozen":
            # Its pickle would hold the state of NumPy's global generator.
            return [type(thing.dist), thing.args, thing.kwds]
        if hasattr(thing, "model_dump"):
            return [thing.model_dump()]
        return None


def _is_behaviour(name: str, member: object) -> bool:
    """Leaves out what Python and its libraries attach to a class for their own bookkeeping."""
    return isinstance(member, types.FunctionType) or not name.startswith(("__", "_abc"))
