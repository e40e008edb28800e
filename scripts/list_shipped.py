"""Write the list of the notebooks that we have shipped. Run it after a change to their code."""

import tarfile
from collections.abc import Iterator
from pathlib import Path

from stress_strength.running.fingerprints.digests import digest
from stress_strength.running.runner.sources import SHIPPED, code_of

ROOT = Path(__file__).resolve().parents[1]


def notebooks() -> Iterator[tuple[str, bytes]]:
    for path in sorted(ROOT.glob("notebooks/*.ipynb")):
        yield path.name, path.read_bytes()
    for path in sorted(ROOT.glob("tests/released/*.tar.xz")):
        with tarfile.open(path) as archive:
            for name in sorted(archive.getnames()):
                if name.startswith("notebooks/") and name.endswith(".ipynb"):
                    yield f"{Path(name).name} {path.name[:7]}", archive.extractfile(name).read()


def listing() -> str:
    return "".join(
        f"{digest([code_of(content).encode()])} {name}\n" for name, content in notebooks()
    )


if __name__ == "__main__":
    SHIPPED.write_text(listing(), encoding="utf-8")
