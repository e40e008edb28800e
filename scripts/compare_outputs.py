"""`compare_outputs.py COMMITTED REBUILT` fails unless the two folders hold the same results.

The last digits of a computation differ between processors, so numbers need only be close.
"""

import csv
import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# A thousand times smaller than any Monte Carlo error in the outputs, relative to its value.
RELATIVE, ABSOLUTE = 1e-6, 1e-12
OF_THE_MACHINE = ("versions", "fingerprint", "digests", "sources", "seal")


def files(folder: Path) -> set[Path]:
    found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in found if not path.parts[0].startswith(".")}


def content(path: Path) -> Any:
    """What a file says about the results. Pages and figures are drawn from these files."""
    if path.suffix == ".csv":
        return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
    if path.suffix != ".json":
        return None
    values = json.loads(path.read_text(encoding="utf-8"))
    return {key: value for key, value in values.items() if key not in OF_THE_MACHINE}


def close(first: Any, second: Any) -> bool:
    try:
        return math.isclose(float(first), float(second), rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    except (TypeError, ValueError):
        return False


def differences(first: Any, second: Any, where: str) -> Iterator[str]:
    if isinstance(first, list) and isinstance(second, list):
        first, second = dict(enumerate(first, start=1)), dict(enumerate(second, start=1))
    if isinstance(first, dict) and isinstance(second, dict):
        for key in first | second:
            yield from differences(first.get(key), second.get(key), f"{where}[{key}]")
    elif first != second and not close(first, second):
        yield f"{where}: committed {first!r}, rebuilt {second!r}"


def compare(committed: Path, rebuilt: Path) -> list[str]:
    old, new = files(committed), files(rebuilt)
    found = [
        f"{path}: only {'committed' if path in old else 'rebuilt'}" for path in sorted(old ^ new)
    ]
    for path in sorted(old & new):
        found += differences(content(committed / path), content(rebuilt / path), str(path))
    return found if old else [f"{committed}: holds no results"]


if __name__ == "__main__":
    problems = compare(*map(Path, sys.argv[1:]))
    print(
        *problems[:30], f"{len(problems)} differences between the outputs and a rebuild", sep="\n"
    )
    sys.exit(bool(problems))
