"""Symbolic work is first tried in another process, under limits on its time and memory.

No bound on a formula's size can bound what SymPy does with it, and a thread cannot be stopped.
"""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import warnings
from collections.abc import Callable
from pathlib import Path

# Of the processor's time, so that a busy machine changes nothing. The clock is only a last resort.
SECONDS, SECONDS_BY_THE_CLOCK = 8, 120
MORE_BYTES = 2**29
TOO_MUCH = 3
_IN_A_NEW_PYTHON = f"""
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
import {__name__} as rehearsal
rehearsal._perform(pickle.load(sys.stdin.buffer))
"""


def is_feasible(work: Callable[[], object]) -> bool:
    """Whether the work ends within the limits. An error of its own counts as an end."""
    if sys.platform != "linux":  # elsewhere a fork is unsafe or impossible
        return _ends_in_a_new_python(work)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # the child needs no other thread
        if not (child := os.fork()):
            _perform(work)
    try:
        return os.waitpid(child, 0)[1] == 0
    except ChildProcessError:  # the caller ignores its children, so their status is lost
        return _ends_in_a_new_python(work)
    except BaseException:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        raise


def _ends_in_a_new_python(work: Callable[[], object]) -> bool:
    sent = pickle.dumps(sys.path) + pickle.dumps(work)
    # Windows has no limit on the processor's time.
    patience = 2 * SECONDS if sys.platform == "win32" else SECONDS_BY_THE_CLOCK
    call = [sys.executable, "-c", _IN_A_NEW_PYTHON]
    try:
        return not subprocess.run(
            call, input=sent, capture_output=True, timeout=patience
        ).returncode
    except subprocess.TimeoutExpired:
        return False


def _perform(work: Callable[[], object]) -> None:
    """Never returns."""
    status = TOO_MUCH
    try:
        _set_limits()
        warnings.simplefilter("ignore")
        work()
        status = 0
    except (MemoryError, OverflowError, RecursionError):
        pass
    except Exception:
        status = 0  # the caller is about to meet it too
    finally:
        os._exit(status)


def _set_limits() -> None:
    if sys.platform == "win32":
        return
    import resource

    # Left to its default, each of these signals ends the process, even within one long product.
    for timer, name, seconds in (
        (signal.ITIMER_PROF, signal.SIGPROF, SECONDS),
        (signal.ITIMER_REAL, signal.SIGALRM, SECONDS_BY_THE_CLOCK),
    ):
        signal.signal(name, signal.SIG_DFL)
        signal.setitimer(timer, seconds)
    with contextlib.suppress(OSError, ValueError):  # there is no such file, or a lower limit
        used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + MORE_BYTES, used + MORE_BYTES))
