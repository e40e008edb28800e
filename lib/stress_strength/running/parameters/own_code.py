"""The `code` key: a user's Python file, and the methods that it offers by name."""

import contextlib
import sys
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

from stress_strength.core.families.base import Family
from stress_strength.core.names import spelt
from stress_strength.core.simulation.estimator import Estimator
from stress_strength.core.simulation.users_methods import Interval, explained, guarded
from stress_strength.errors import InputError
from stress_strength.running.parameters.text_files import named_file

LISTS = {"estimators": Estimator, "intervals": Interval, "families": Family}
# No import finds this module, so its functions travel to workers whole.
MODULE = "stress_strength_own_code"

_folder = ContextVar("folder", default=Path())


@dataclass(frozen=True)
class Offered:
    file: Path | None = None
    estimators: Mapping[str, Estimator] = field(default_factory=dict)
    intervals: Mapping[str, Interval] = field(default_factory=dict)
    families: Mapping[str, Family] = field(default_factory=dict)


@contextlib.contextmanager
def found_in(folder: Path | None) -> Iterator[None]:
    token = _folder.set(folder or _folder.get())
    try:
        yield
    finally:
        _folder.reset(token)


def load(name: str | None) -> Offered:
    if name is None:
        return Offered()
    file = named_file(_folder.get(), name).absolute()
    found = _run(file)
    if not any(key in found for key in LISTS):
        raise InputError(f"{file} defines none of the lists {', '.join(LISTS)}")
    return Offered(file, **{key: _by_name(file, key, found.get(key, [])) for key in LISTS})


def _run(file: Path) -> dict[str, Any]:
    """While it runs, it may import the modules beside it."""
    module = sys.modules[MODULE] = ModuleType(MODULE)  # where dataclasses look for it
    module.__file__ = str(file)
    sys.path.insert(0, str(file.parent))
    try:
        exec(compile(file.read_bytes(), str(file), "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(explained(error, str(file))) from None
    finally:
        sys.path.remove(str(file.parent))
        del sys.modules[MODULE]
    return vars(module)


def _by_name(file: Path, key: str, listed: Any) -> dict[str, Any]:
    kind, found = LISTS[key], dict[str, Any]()
    for one in listed if isinstance(listed, list | tuple) else [listed]:
        if not isinstance(one, kind):
            what = getattr(one, "__name__", type(one).__name__)
            raise InputError(f"{file}: each of {key} must be an ss.{kind.__name__}, unlike {what}")
        name = one.name  # type: ignore[attr-defined]
        if not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise InputError(f"{file}: {key} has the name {name!r}, which is not one line of text")
        if spelt(name, found):
            raise InputError(f"{file}: {key} has the name {name!r} twice")
        found[name] = one if isinstance(one, Family) else guarded(one, str(file))
    return found
