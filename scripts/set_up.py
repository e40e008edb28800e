"""Install the locked dependencies, with the extras named as arguments, into .venv."""

import compileall
import os
import re
import subprocess
import sys
import venv
from pathlib import Path

ENVIRONMENT = Path(".venv")
PYTHON = str(ENVIRONMENT / "bin" / "python")
PIP = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
UV = [PYTHON, "-m", "uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", PYTHON]
# The first lines of a command, as pip and uv write them for short paths and for awkward ones.
LAUNCHER = re.compile(rb"\A#!(/bin/sh\n'''exec' .*\n' '''|.*/bin/python[\d.]*)\n")
OWN_PYTHON = b"""#!/bin/sh
'''exec' "$(dirname -- "$(realpath -- "$0")")/python" "$0" "$@"
' '''
"""
SETS_PATH = b'_OLD_VIRTUAL_PATH="$PATH"'
OWN_FOLDER = b"""if [ -n "${BASH_SOURCE-}${ZSH_VERSION-}" ]; then
    VIRTUAL_ENV="$(dirname -- "$(dirname -- "$(realpath -- "${BASH_SOURCE:-$0}")")")"
fi
"""
ON_WINDOWS = r"""The make targets need a POSIX system, such as WSL. Without one, run:
  py -m venv .venv
  .venv\Scripts\pip install --constraint requirements.lock --editable .
  .venv\Scripts\stress-strength reproduce"""


def succeeds(command: list[str]) -> bool:
    return subprocess.run(command, check=False).returncode == 0


def make_movable() -> None:
    """Replace the absolute paths, by which a copy of the checkout would run the original's code."""
    for file in ENVIRONMENT.glob("lib/*/site-packages/*stress_strength.pth"):
        rewrite(file, os.fsencode(os.path.relpath("lib", file.parent.resolve())) + b"\n")
    for file in ENVIRONMENT.glob("bin/*"):
        if file.is_file() and not file.is_symlink():
            content = LAUNCHER.sub(OWN_PYTHON, file.read_bytes())
            if file.name == "activate" and OWN_FOLDER not in content:
                content = content.replace(SETS_PATH, OWN_FOLDER + SETS_PATH)
            rewrite(file, content)


def rewrite(file: Path, content: bytes) -> None:
    if content != file.read_bytes():
        mode = file.stat().st_mode
        file.unlink()  # it may be a hard link into uv's cache
        file.write_bytes(content)
        file.chmod(mode)


def main(extras: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Python 3.11 or newer is needed. Try: make SYSTEM_PYTHON=python3.11")
    if sys.platform == "win32":
        sys.exit(ON_WINDOWS)
    import fcntl

    ENVIRONMENT.mkdir(exist_ok=True)
    with (ENVIRONMENT / "set-up.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (ENVIRONMENT / "bin" / "pip").exists():
            venv.create(ENVIRONMENT, with_pip=True, symlinks=True)
        project = f".[{','.join(extras)}]" if extras else "."
        wanted = ["--constraint", "requirements.lock", "--editable", project]
        print(f"Installing {project} into {ENVIRONMENT}", flush=True)
        has_uv = (ENVIRONMENT / "bin" / "uv").exists() or succeeds([*PIP, "uv"])
        # uv is much faster, but only pip reads a site's pip configuration.
        if not (has_uv and succeeds([*UV, *wanted])) and not succeeds([*PIP, *wanted]):
            sys.exit("The dependencies could not be installed; see the messages above.")
        make_movable()
        compileall.compile_dir("lib", quiet=1)  # as installing a wheel would


if __name__ == "__main__":
    main(sys.argv[1:])
