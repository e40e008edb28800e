"""Building experiments side by side, each into a staging folder first, and then the report."""

import os
import shutil
import sys
import uuid
from collections.abc import Sequence
from concurrent import futures
from pathlib import Path

from stress_strength.errors import InputError, RunError
from stress_strength.running.folders import RunFolders
from stress_strength.running.parameters.schema import SimulationParameters
from stress_strength.running.runner import jobs, seals
from stress_strength.running.runner.jobs import Job
from stress_strength.running.runner.ownership import PROVENANCE, digests_in
from stress_strength.running.runner.progress import watch
from stress_strength.running.runner.report import front_page
from stress_strength.running.runner.store import PAGE, Store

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
    reasons = {job.name: why_due(job, store) for job in chosen}
    due = [job for job in chosen if force or reasons[job.name]]
    store.require_writable([job.name for job in due])
    _tell(
        [f"{job.file}: inputs: nothing matches {one!r}" for job in chosen for one in job.unmatched]
    )
    again = [job.name for job in due if not force and store.built_files(job.name)]
    for reason in dict.fromkeys(map(reasons.get, again)):
        names = ", ".join(name for name in again if reasons[name] == reason)
        _tell([f"Building {names} again: {reason}."])
    errors = _run_together(due, store, force) if due else []
    if store.experiments():
        with store.lock():
            _tell(store.write_index(front_page(store)))
    if errors:
        kind = InputError if all(isinstance(error, InputError) for error in errors) else RunError
        raise kind("\n".join([*map(str, errors), "Any previous results are unchanged."]))
    return due


def why_due(job: Job, store: Store) -> str | None:
    """In words, or None if the results are up to date."""
    record = store.provenance(job.name)
    if record.get("fingerprint") != job.fingerprint:
        before = record.get("sources")
        if not isinstance(before, dict) or before.keys() != job.sources.keys():
            return "another version built the results"
        changed = [name for name, found in job.sources.items() if before[name] != found]
        return f"the {' and the '.join(changed or ['record'])} changed"
    return job.doubt if store.is_whole(job.name) else "a result is missing or was edited"


def _tell(notes: list[str]) -> None:
    for note in notes:
        print(note, file=sys.stderr)


def _size(job: Job) -> int:
    """A rough measure of the work. If the largest begin first, no core idles at the end."""
    if not isinstance(settings := job.settings, SimulationParameters):
        return 0
    scenarios = getattr(settings, "scenarios", None)
    count = len(settings.sample_sizes) * (len(scenarios) if isinstance(scenarios, list) else 1)
    return count * settings.replications * (1000 if getattr(settings, "intervals", None) else 1)


def _checkpoints(job: Job, work: Path) -> Path:
    """Those of other inputs are set apart, however the analysis may have read them."""
    return work / "checkpoints" / job.sources["inputs"]


def _run_together(due: Sequence[Job], store: Store, force: bool) -> list[BaseException]:
    # Papermill and Jupyter are slow to import, and an up-to-date build needs neither.
    import nbformat

    from stress_strength.running.runner.kernel import Kernels
    from stress_strength.running.runner.page import for_readers, notebook_page

    kernels = Kernels()

    def run(job: Job) -> None:
        with store.lock(job.name):
            store.recover(job.name)
            if not force and not why_due(job, store):
                return  # another build made it while we waited for the lock
            work = store.work(job.name)
            stage = work / f"stage-{uuid.uuid4().hex}"
            stage.mkdir(parents=True)
            (work / "progress").unlink(missing_ok=True)
            try:
                folders = RunFolders(
                    job.file.parent, stage, _checkpoints(job, work), work / "progress"
                )
                notebook = kernels.execute(job, folders)
                for_readers(notebook, stage)
                nbformat.write(notebook, stage / "notebook.ipynb")
                (stage / PAGE).write_text(
                    notebook_page(notebook, job.name, stage), encoding="utf-8"
                )
                written = digests_in(stage)
                seals.write_record(
                    stage / PROVENANCE, job.provenance(list(written)) | {"digests": written}
                )
                _tell(store.publish(job.name, stage))
            finally:
                shutil.rmtree(stage, ignore_errors=True)

    cores = os.cpu_count() or 1
    with futures.ThreadPoolExecutor(min(cores, MOST_KERNELS)) as pool:
        running = {pool.submit(run, job): job for job in sorted(due, key=_size, reverse=True)}
        try:
            watch({future: job.name for future, job in running.items()}, store, cores)
        except BaseException:
            pool.shutdown(wait=False, cancel_futures=True)
            kernels.stop()
            raise
    errors = [error for future in running if (error := future.exception())]
    for error in errors:
        if not isinstance(error, InputError | RunError):
            raise error
    return errors
