"""Modules that released notebooks import under names that they no longer have."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

PACKAGE = "stress_strength."
MOVED = {
    "display.measurements": "display.fit_plots",
    "files.measurements": "files.reader",
    "papers.claims": "released.claims",
    "papers.layout": "papers.presentation",
    "papers.paper": "released.paper",
}


class OldNames:
    """An entry for `sys.meta_path`, under which an old name imports today's very module."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        moved = name.startswith(PACKAGE) and name.removeprefix(PACKAGE) in MOVED
        return ModuleSpec(name, self) if moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        today = MOVED[module.__name__.removeprefix(PACKAGE)]
        sys.modules[module.__name__] = import_module(PACKAGE + today)
