"""Executing one notebook with Papermill, so that the result is the same bytes every time."""

import contextlib
import logging
import os
import re
import signal
import tempfile
import threading
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

import nbformat
import papermill
import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError

from stress_strength.errors import InputError, RunError
from stress_strength.running.folders import RunFolders
from stress_strength.running.runner import watcher
from stress_strength.running.runner.jobs import Job

logging.getLogger("papermill").setLevel(logging.CRITICAL)

# For a kernel to start, and for a cell's last output to arrive, on a busy machine.
SECONDS_OF_PATIENCE = 600


class Kernels:
    """The kernels of one build, so that an interruption can stop them all."""

    def __init__(self) -> None:
        self.running: set[int] = set()
        self.stopped = threading.Event()

    def stop(self) -> None:
        self.stopped.set()
        for pid in list(self.running):
            with contextlib.suppress(OSError):
                if hasattr(os, "killpg"):
                    os.killpg(pid, signal.SIGKILL)
                else:
                    os.kill(pid, signal.SIGTERM)

    def execute(self, job: Job, folders: RunFolders) -> nbformat.NotebookNode:
        """The executed notebook, or an error that says which cell failed."""
        notebook, started = nbformat.reads(job.content.decode(), as_version=4), set[int]()
        notebook.metadata["papermill"] = {"parameters": {}, "environment_variables": {}}
        for cell in notebook.cells:
            cell.metadata.setdefault("tags", [])
            cell.metadata["papermill"] = {}
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            try:
                executed = papermill.execute_notebook(
                    notebook,
                    None,
                    parameters=job.injected(),
                    kernel_name="python3",
                    language="python",
                    progress_bar=False,
                    request_save_on_cell_execute=False,
                    autosave_cell_every=0,
                    start_timeout=SECONDS_OF_PATIENCE,
                    iopub_timeout=SECONDS_OF_PATIENCE,
                    kernel_manager_class=self._manager(job, folders, Path(scratch), started),
                )
            except papermill.PapermillExecutionError as error:
                raise _failure(job, error) from None
            except (DeadKernelError, RuntimeError, TimeoutError) as error:
                raise RunError(f"{job.file}: {_last_cell(Path(scratch))}: {error}") from None
            finally:
                self.running -= started
            return _normalised(job, executed)

    def _manager(self, job: Job, folders: RunFolders, scratch: Path, started: set[int]) -> type:
        kernels = self
        environment = os.environ | folders.environment()
        environment |= {
            "IPYTHONDIR": str(scratch),
            "PYTHONHASHSEED": "0",
            "OPENBLAS_NUM_THREADS": "1",
        }
        if searched := environment.get("PYTHONPATH"):  # the kernel starts in another folder
            entries = map(os.path.abspath, searched.split(os.pathsep))
            environment["PYTHONPATH"] = os.pathsep.join(entries)
        startup = scratch / "profile_default" / "startup"
        startup.mkdir(parents=True)
        (startup / "watch.py").write_text(WATCH)

        class Manager(AsyncKernelManager):
            """Sockets in a private folder race for no port; no stale kernelspec can win."""

            def __init__(self, **options: Any) -> None:
                super().__init__(**options, kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
                self.connection_file = str(scratch / "kernel.json")
                if os.name == "posix" and len(os.fsencode(scratch)) < LONGEST_SOCKET_FOLDER:
                    self.transport, self.ip = "ipc", str(scratch / "socket")

            def client(self, **options: Any) -> Any:
                client = super().client(**options)
                client.context.setsockopt(zmq.RCVHWM, 0)  # a full queue would drop output
                return client

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                # What a cell prints reaches the notebook; the rest is the kernel's own chatter.
                launch = {"env": environment, "cwd": str(job.folder), "stderr": DEVNULL}
                await super().start_kernel(**options | launch)
                started.add(self.provisioner.pid)  # type: ignore[union-attr]
                kernels.running |= started
                if kernels.stopped.is_set():
                    kernels.stop()

        return Manager


LONGEST_SOCKET_FOLDER = 85
WATCH = f"""
import importlib
importlib.import_module("{watcher.__name__}").start(get_ipython())
del importlib
"""


def _opening(source: str) -> str:
    return f"`{(source.strip().splitlines() or [''])[0][:70]}`"


def _last_cell(scratch: Path) -> str:
    if not (scratch / watcher.CELL).exists():
        return "the kernel did not start"
    source = (scratch / watcher.CELL).read_text(encoding="utf-8")
    return f"the kernel stopped in the cell that begins {_opening(source)}"


def _failure(job: Job, error: papermill.PapermillExecutionError) -> Exception:
    cause = re.sub(r"\x1b\[[0-9;]*m", "", error.evalue)
    if error.ename == InputError.__name__:
        return InputError(f"{job.file}: {cause}")
    return RunError(
        f"{job.file}: code cell {error.exec_count} of {job.notebook.name}, which begins "
        f"{_opening(error.source)}, failed: {error.ename}: {cause}"
    )


def _normalised(job: Job, notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Drop all that varies between runs, and refuse a run that ended early."""
    notebook.metadata.pop("papermill", None)
    for number, cell in enumerate(notebook.cells, start=1):
        cell.id = f"cell-{number}"
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
        if cell.cell_type != "code":
            continue
        # Papermill takes sys.exit(0) for success.
        if any(output.output_type == "error" for output in cell.outputs):
            raise RunError(
                f"{job.file}: code cell {cell.execution_count} of {job.notebook.name}, which "
                f"begins {_opening(cell.source)}, ended the run early"
            )
        merged: list[Any] = []
        for output in cell.outputs:
            if output.output_type == "stream" and merged and merged[-1].get("name") == output.name:
                merged[-1].text += output.text
            else:
                merged.append(output)
        cell.outputs = merged
    return notebook
