"""Building experiments side by side, each into a staging folder first, and then the report."""

import json
import os
import shutil
import uuid
from collections.abc import Sequence
from concurrent import futures
from pathlib import Path

from stress_strength.errors import InputError, RunError
from stress_strength.runner import jobs
from stress_strength.runner.jobs import Job
from stress_strength.runner.places import RunFolders
from stress_strength.runner.progress import watch
from stress_strength.runner.report import front_page
from stress_strength.runner.store import PROVENANCE, Store, files_in

MOST_KERNELS = 6


def load_all(files: Sequence[Path]) -> list[Job]:
    """Check every file, and report all their problems at once."""
    loaded: dict[str, Job] = {}
    problems = []
    for file in files:
        try:
            job = jobs.load(file)
        except InputError as error:
            problems.append(str(error))
            continue
        if (other := loaded.setdefault(job.name.casefold(), job)) is not job:
            problems.append(f"{file}: its results would replace those of {other.file}; rename one")
    if problems:
        raise InputError("\n".join(dict.fromkeys(problems)))
    return list(loaded.values())


def build(chosen: Sequence[Job], store: Store, *, force: bool) -> list[Job]:
    """Build the jobs that are out of date, or all if forced, and return those that were built."""
    store.require_own([job.name for job in chosen])
    due = [job for job in chosen if force or not store.is_current(job.name, job.fingerprint)]
    errors = _run_together(due, store, force) if due else []
    if store.experiments():
        with store.lock():
            store.write_index(front_page(store))
    if errors:
        kind = InputError if all(isinstance(error, InputError) for error in errors) else RunError
        raise kind("\n".join([*map(str, errors), "Any previous results are unchanged."]))
    return due


def _run_together(due: Sequence[Job], store: Store, force: bool) -> list[BaseException]:
    # Papermill and Jupyter are slow to import, and an up-to-date build needs neither.
    import nbformat

    from stress_strength.runner.kernel import Kernels
    from stress_strength.runner.page import notebook_page

    kernels = Kernels()

    def run(job: Job) -> None:
        with store.lock(job.name):
            store.recover(job.name)
            if not force and store.is_current(job.name, job.fingerprint):
                return  # another build made it while we waited for the lock
            work = store.work(job.name)
            stage = work / f"stage-{uuid.uuid4().hex}"
            stage.mkdir(parents=True)
            (work / "progress").unlink(missing_ok=True)
            try:
                folders = RunFolders(
                    job.file.parent, stage, work / "checkpoints", work / "progress"
                )
                notebook = kernels.execute(job, folders)
                nbformat.write(notebook, stage / "notebook.ipynb")
                page = notebook_page(notebook, job.name, stage)
                (stage / "notebook.html").write_text(page, encoding="utf-8")
                record = json.dumps(job.provenance(files_in(stage)), indent=1, ensure_ascii=False)
                (stage / PROVENANCE).write_text(record + "\n", encoding="utf-8")
                store.publish(job.name, stage)
            finally:
                shutil.rmtree(stage, ignore_errors=True)

    with futures.ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_KERNELS)) as pool:
        running = {pool.submit(run, job): job for job in due}
        try:
            watch({future: job.name for future, job in running.items()}, store)
        except BaseException:
            pool.shutdown(wait=False, cancel_futures=True)
            kernels.stop()
            raise
    errors = [error for future in running if (error := future.exception())]
    for error in errors:
        if not isinstance(error, InputError | RunError):
            raise error
    return errors
