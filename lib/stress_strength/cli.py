"""The command line. It imports what a command needs only once that command is chosen."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TextIO

from stress_strength import __version__
from stress_strength.errors import InputError, RunError
from stress_strength.extras.fit.options import add_fit_options

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130
OF_A_BAD_PATH = (
    FileExistsError,
    FileNotFoundError,
    IsADirectoryError,
    NotADirectoryError,
    PermissionError,
)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stress-strength", description="Stress-strength reliability, reproducibly."
    )
    parser.add_argument("--version", action="version", version=f"stress-strength {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, writes: bool = True) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose)
        if writes:
            added.add_argument(
                "--out", type=Path, default=Path("outputs"), metavar="DIR",
                help="folder of the results (default: outputs)",
            )  # fmt: skip
        return added

    command("reproduce", "rebuild the papers from scratch and print their verdicts")
    run = command("run", "run one experiment; its notebook is the name of the file's folder")
    run.add_argument("file", type=Path, metavar="FILE.yaml")
    command("all", "build what is out of date, for every parameter file under params/")
    command("clean", "remove the built files, and nothing else")
    init = command("init", "copy the notebooks and parameter files, to edit", writes=False)
    init.add_argument("folder", type=Path, metavar="DIR")
    add_fit_options(command("fit", "estimate R from measurements", writes=False))
    return parser


def _check_library() -> None:
    """An environment that was made in one clone imports that clone's code in any other."""
    here, running = Path("lib", "stress_strength"), Path(__file__).parent
    if (here / "cli.py").is_file() and not here.samefile(running):
        print(
            f"stress-strength: this runs the code in {running}, not in {here}; "
            "to use this clone's, run make, or set PYTHONPATH=lib",
            file=sys.stderr,
        )


def _dispatch(arguments: argparse.Namespace) -> int:
    _check_library()
    if arguments.command == "fit":
        from stress_strength.extras.fit.command import fit_command

        return fit_command(vars(arguments))
    from stress_strength.running.runner import commands

    if arguments.command == "init":
        return commands.init(arguments.folder)
    if arguments.command == "run":
        return commands.run(arguments.file, arguments.out)
    chosen = {"reproduce": commands.reproduce, "all": commands.build_all, "clean": commands.clean}
    return chosen[arguments.command](arguments.out)


class _Outlet:
    """A stream whose reader may leave, as `head` does, without stopping the work."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def write(self, text: str) -> int:
        try:
            self.stream.write(text)
            self.stream.flush()
        except BrokenPipeError:
            with open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self.stream.fileno())
        return len(text)


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    streams = sys.stdout, sys.stderr
    sys.stdout, sys.stderr = (stream and _Outlet(stream) for stream in streams)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _dispatch(_parser().parse_args(argv))
    except OSError as error:
        where = f"{error.filename}: " * bool(error.filename)
        print(f"stress-strength: {where}{error.strerror or error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, OF_A_BAD_PATH) else FAILED
    except (InputError, RunError) as error:
        print(f"stress-strength: {error}", file=sys.stderr)
        return FAILED if isinstance(error, RunError) else BAD_INPUT
    except MemoryError:
        print("stress-strength: out of memory; previous results are unchanged", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        print("stress-strength: interrupted; previous results are unchanged", file=sys.stderr)
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, previous)
        sys.stdout, sys.stderr = streams
