"""Sets up a kernel that we start, and leaves the runner a note of the cell that it is in."""

import contextlib
import os
import warnings
from pathlib import Path
from typing import Any

from stress_strength.running.engine.memory import keep_freed_memory
from stress_strength.running.fingerprints import modules

CELL = "cell"
_whole_run = contextlib.ExitStack()


def start(shell: Any) -> None:
    folder = os.environ["IPYTHONDIR"]
    keep_freed_memory()
    # The usual form would put this machine's paths into the notebook.
    warnings.formatwarning = lambda message, kind, *_, **__: f"{kind.__name__}: {message}\n"
    _whole_run.enter_context(modules.from_source())
    # By default, output is dropped once a thousand messages wait. A socket has one thread.
    sender = shell.kernel.iopub_thread
    sender.schedule(lambda: setattr(sender.socket, "sndhwm", 0))

    def note_cell(cell: Any) -> None:
        # A kernel that dies reports nothing, so each cell is noted before it runs.
        Path(folder, CELL).write_text(cell.raw_cell, encoding="utf-8")

    shell.events.register("pre_run_cell", note_cell)
