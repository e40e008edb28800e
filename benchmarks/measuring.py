"""Timing, and the form of a result."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Ratio:
    work: str
    value: float
    goal: float
    at_most: bool = False
    detail: str = ""

    @property
    def met(self) -> bool:
        return self.value <= self.goal if self.at_most else self.value >= self.goal

    def __str__(self) -> str:
        value = f"{self.value:,.0f}" if self.value > 100 else f"{self.value:.2f}"
        goal = f"{'≤' if self.at_most else '≥'} {self.goal:,}"
        verdict = "met" if self.met else "MISSED"
        return f"| {self.work} | {value} | {goal} | {verdict} | {self.detail} |"


def quickest(*tasks: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each task's least time in seconds. Taking turns spreads a busy spell over all of them."""
    times = [[] for _ in tasks]
    for _ in range(rounds):
        for task, own in zip(tasks, times, strict=True):
            began = time.perf_counter()
            task()
            own.append(time.perf_counter() - began)
    return [min(own) for own in times]


# A process inherits the peak memory of its parent, so a small one stands in between.
LAUNCHER = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run([sys.executable, *sys.argv[1:]], capture_output=True, check=True)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def python(arguments: Sequence[str], folder: str | None = None) -> tuple[float, float]:
    """Seconds that a new Python process takes, and the MB of the largest process that it ran."""
    call = [sys.executable, "-c", LAUNCHER, *arguments]
    seconds, peak = map(float, subprocess.check_output(call, cwd=folder).split())
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)
