"""A digest of a function or a value as it stands in memory, whatever its files now say."""

import contextlib
import dataclasses
import dis
import gc
import hashlib
import importlib.util
import io
import logging
import pickle
import sys
import threading
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from stress_strength.running.fingerprints import modules
from stress_strength.running.fingerprints.digests import digest, package_digest, path_digest

OURS = "stress_strength"
IMPORTS_BY_NAME = {"import_module", "__import__", "modules"}
FINDS_BY_NAME = {"globals", "eval", "exec"}
# These hold nothing that a result could depend on.
_INERT = (type(threading.Lock()), type(threading.RLock()), logging.Logger)
_GLOBAL_GENERATOR = np.random.random.__self__  # type: ignore[attr-defined]


class Description:
    """All that a thing reaches: code, defaults, closures, globals and the user's own modules.

    Installed code is only named, with a digest of its package. `digest` is None, and `doubt`
    says why, if some part cannot be inspected. `imported` holds the user's modules that the
    functions import as they run; describing the functions loads them.
    """

    def __init__(self, thing: object) -> None:
        self.users_modules = modules.own_modules()
        self.imported: dict[str, ModuleType] = {}
        self.packages: dict[str, str] = {}
        self.doubt = ""
        try:
            found = self.digest_of(thing)
        except Exception as error:  # an object may refuse to be pickled in any way it likes
            self.doubt = str(error)
        self.digest = None if self.doubt else digest([found, repr(sorted(self.packages.items()))])

    def digest_of(self, thing: object) -> str:
        whole = hashlib.sha256()
        _Pickler(whole, self).dump(thing)
        return whole.hexdigest()

    def _is_named(self, module: str | None) -> bool:
        """Whether this module is installed, so that a name says all; notes its package if so."""
        if module not in sys.modules or module in self.users_modules or module in modules.MAIN:
            return False
        name = modules.top(module)
        if name not in {OURS, *sys.stdlib_module_names, *self.packages}:
            if not (place := modules.place_of(sys.modules.get(name))):
                return False  # made in memory
            path = Path(place)
            self.packages[name] = package_digest(
                name, path.parent if path.stem == "__init__" else path
            )
        return True

    def parts(self, thing: Any) -> list[Any] | None:
        """What stands for a thing that a plain pickle would only name, or tie to one process."""
        if isinstance(thing, ModuleType):
            if self._is_named(thing.__name__) and sys.modules[thing.__name__] is thing:
                return [thing.__name__]
            return [thing.__name__, _members(thing)]
        if isinstance(thing, CodeType):
            counts = [thing.co_argcount, thing.co_kwonlyargcount, thing.co_flags]
            steps = [thing.co_code, thing.co_exceptiontable, thing.co_consts]
            return [*counts, *steps, thing.co_names, thing.co_varnames, thing.co_freevars]
        if isinstance(thing, FunctionType):
            return self._function(thing)
        if isinstance(thing, type):
            if self._is_named(thing.__module__) and "<" not in thing.__qualname__:
                return None
            return [thing.__qualname__, thing.__bases__, _members(thing)]
        if isinstance(thing, property):
            return [thing.fget]
        if isinstance(thing, staticmethod | classmethod):
            return [thing.__wrapped__]
        if type(thing).__name__ == "cached_property":
            return [thing.func]
        if type(thing).__name__ == "_lru_cache_wrapper":
            # What the user's function has cached may come from a file that has since changed.
            cached = [] if self._is_named(thing.__module__) else gc.get_referents(thing)
            return [thing.__wrapped__, [one for one in cached if not isinstance(one, type)]]
        if isinstance(thing, _INERT) or type(thing).__name__ == "_lru_list_elem":
            return [type(thing).__name__]
        if isinstance(thing, io.IOBase) and hasattr(thing, "name"):
            read = not thing.closed and thing.readable() and isinstance(thing.name, str)
            return [path_digest(thing.name) if read else "output"]
        if isinstance(thing, MappingProxyType):
            return [dict(thing)]
        if isinstance(thing, np.vectorize):
            return [{key: value for key, value in vars(thing).items() if key != "_ufunc"}]
        if dataclasses.is_dataclass(thing) and modules.top(type(thing).__module__) == OURS:
            # Fields alone: cached properties come and go.
            return [type(thing), [getattr(thing, one.name) for one in dataclasses.fields(thing)]]
        return None

    def _function(self, function: FunctionType) -> list[Any] | None:
        code, scope = function.__code__, function.__globals__
        home = scope.get("__name__")
        installed = self._is_named(home) and vars(sys.modules[str(home)]) is scope
        if installed and scope.get(function.__name__) is function:
            return None
        free = zip(code.co_freevars, function.__closure__ or (), strict=True)
        cells = [_content(cell) for name, cell in free if name != "__classdict__"]
        parts = [home, code, function.__defaults__, function.__kwdefaults__, vars(function), cells]
        if installed:
            return parts
        names = modules.names_in(code)
        if names & modules.ENVIRONMENT:
            self.doubt = f"{function.__name__} uses environment variables"
        for step in (step for part in modules.nested(code) for step in dis.get_instructions(part)):
            if step.opname == "LOAD_GLOBAL" and step.argval in FINDS_BY_NAME:
                self.doubt = f"{function.__name__} uses {step.argval}"
        imported = [self._import(scope, *statement) for statement in modules.imports_in(code)]
        if names & IMPORTS_BY_NAME:
            self.imported |= self.users_modules
            imported.append(sorted(self.users_modules.items()))
        return [*parts, imported, [(name, scope[name]) for name in sorted(names & set(scope))]]

    def _import(self, scope: dict[str, Any], name: str, taken: tuple[str, ...], dots: int) -> Any:
        """The module that an import statement will give, or None if it will fail."""
        with contextlib.suppress(Exception):
            whole = importlib.util.resolve_name("." * dots + name, scope.get("__package__"))
            __import__(whole, fromlist=taken)
            self.users_modules, package = modules.own_modules(), modules.top(whole)
            self.imported |= {
                k: v for k, v in self.users_modules.items() if modules.top(k) == package
            }
            return sys.modules[whole if taken else package]
        return None


class _Pickler(pickle.Pickler):
    def __init__(self, into: Any, description: Description) -> None:
        super().__init__(SimpleNamespace(write=into.update), protocol=5)
        self.description = description

    def persistent_id(self, thing: Any) -> str | None:
        # Both of these differ from one process to the next: a set's order, and the state of the
        # global generator, which every SciPy distribution holds.
        if type(thing) in (set, frozenset):
            return digest(sorted(map(self.description.digest_of, thing)))
        return "generator" if thing is _GLOBAL_GENERATOR else None

    def reducer_override(self, thing: Any) -> Any:
        parts = self.description.parts(thing)
        # As the state of a new object, the parts may refer back to that object.
        return NotImplemented if parts is None else (object, (), parts)


def _content(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:  # the variable has no value yet
        return None


def _members(holder: type | ModuleType) -> list[tuple[str, Any]]:
    """Leaves out what Python and its libraries attach for their own bookkeeping."""
    return [
        (name, member)
        for name, member in sorted(vars(holder).items())
        if (isinstance(member, FunctionType) or not name.startswith(("__", "_abc")))
        and not name.startswith("__annotate")  # from Python 3.14, it holds the whole class
        and type(member).__name__ != "member_descriptor"
    ]
