"""Which code is the user's own, as against installed, and what a piece of code imports."""

import contextlib
import dis
import os
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

LIBRARY = Path(__file__).resolve().parents[2]
# Large packages that are known by their versions, wherever they are installed.
STACK = {"numpy", "scipy", "sympy", "pandas", "matplotlib", "pydantic", "IPython"}
MAIN = {"__main__", "__mp_main__"}
ENVIRONMENT = {"environ", "getenv"}
_INSTALLED = [LIBRARY, Path(sysconfig.get_path("stdlib")).resolve()]


@cache
def is_installed(file: str) -> bool:
    """Whether the file belongs to Python, to an installed package or to this library."""
    path = Path(os.path.realpath(file))
    in_site = {"site-packages", "dist-packages"} & set(path.parts)
    return bool(in_site) or any(map(path.is_relative_to, _INSTALLED))


_wanting_source: list[None] = []


@contextlib.contextmanager
def from_source() -> Iterator[None]:
    """Import the user's modules from their text. Bytecode misses an edit within the second."""
    _listen()
    _wanting_source.append(None)
    try:
        yield
    finally:
        _wanting_source.pop()


@cache
def _listen() -> None:
    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and _wanting_source and isinstance(arguments[0], str):
            refuse_bytecode(arguments[0])

    sys.addaudithook(hook)


def refuse_bytecode(path: str) -> None:
    """From an audit hook on opening a file, this makes Python read the source instead."""
    if path.endswith(".pyc") and "__pycache__" in path and not is_installed(path):
        raise FileNotFoundError(path)


def place_of(module: object) -> str | None:
    """A module's file, or the folder of a package that has no `__init__.py`."""
    names = getattr(module, "__dict__", {})
    place = names.get("__file__") or next(iter(names.get("__path__") or ()), None)
    return place if isinstance(place, str) else None


def location(spec: ModuleSpec) -> Path:
    """A package's folder, or a module's file."""
    return Path(next(iter(spec.submodule_search_locations or [spec.origin or ""])))


def own_modules() -> dict[str, ModuleType]:
    """The user's loaded modules. A package with compiled parts counts as installed."""
    places = {name: place_of(module) or "" for name, module in list(sys.modules.items())}
    compiled = (name for name, place in places.items() if place.endswith(tuple(EXTENSION_SUFFIXES)))
    others = {*STACK, *MAIN, *sys.stdlib_module_names, *map(top, compiled)}
    return {
        name: sys.modules[name]
        for name, place in places.items()
        if place and top(name) not in others and not is_installed(place)
    }


def top(name: str) -> str:
    return name.partition(".")[0]


def nested(code: CodeType) -> Iterator[CodeType]:
    """This code, and that of the functions and classes defined in it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def names_in(code: CodeType) -> set[str]:
    """The globals and the attributes that the code mentions."""
    return {name for part in nested(code) for name in part.co_names}


def imports_in(code: CodeType) -> Iterator[tuple[str, tuple[str, ...], int]]:
    """Each import statement's module, the names that it takes, and its leading dots."""
    for part in nested(code):
        steps = [step for step in dis.get_instructions(part) if step.opname != "EXTENDED_ARG"]
        for level, names, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME":
                yield step.argval, names.argval or (), level.argval
