"""The names under which released notebooks import modules that have since moved."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

PACKAGE = "stress_strength."
HALVES = {
    **dict.fromkeys(("probability", "estimation", "simulation", "inference"), "statistics"),
    **dict.fromkeys(("files", "parameters", "display", "papers", "runner"), "machinery"),
    **dict.fromkeys(("experiment", "sections"), "machinery"),
}
# `from package import module` asks under the package's present name, so these start with it.
RENAMED = {
    "statistics.probability.families": "statistics.families.location_scale",
    "statistics.probability.laws": "statistics.families.laws",
    "statistics.simulation.engine": "machinery.engine.loop",
    "machinery.display.measurements": "machinery.display.fit_plots",
    "machinery.files.measurements": "machinery.files.reader",
    "machinery.papers.claims": "released.claims",
    "machinery.papers.layout": "machinery.papers.presentation",
    "machinery.papers.paper": "released.paper",
}


def present_name(name: str) -> str:
    if not name.startswith(PACKAGE):
        return name
    inner = name.removeprefix(PACKAGE)
    if half := HALVES.get(inner.partition(".")[0]):
        inner = f"{half}.{inner}"
    return PACKAGE + RENAMED.get(inner, inner)


class OldNames:
    """An entry for `sys.meta_path`, under which an old name imports today's very module."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        moved = present_name(name) != name
        return ModuleSpec(name, self) if moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(present_name(module.__name__))
