"""Install the locked dependencies, with the extras named as arguments, into .venv."""

import fcntl
import subprocess
import sys
import venv
from pathlib import Path

ENVIRONMENT = Path(".venv")
PYTHON = str(ENVIRONMENT / "bin" / "python")
PIP = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
UV = [PYTHON, "-m", "uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", PYTHON]


def succeeds(command: list[str]) -> bool:
    return subprocess.run(command, check=False).returncode == 0


def main(extras: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Python 3.11 or newer is needed. Try: make SYSTEM_PYTHON=python3.11")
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


if __name__ == "__main__":
    main(sys.argv[1:])
