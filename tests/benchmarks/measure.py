"""Timing and memory. Each benchmark prints its figures beside a baseline from the same run."""

import statistics
import subprocess
import sys
import time

from tests.support import ROOT


def seconds(work, clock=time.perf_counter):
    start = clock()
    work()
    return clock() - start


def medians(*works, repeats=7, clock=time.perf_counter):
    """The median time of each, taken in turns so that a slow spell falls on all alike."""
    times = [[seconds(work, clock) for work in works] for _ in range(repeats)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def peak_megabytes(code):
    """The peak memory of a fresh process that runs `code`. Needs Linux."""
    peak = "print(next(line for line in open('/proc/self/status') if 'VmHWM' in line).split()[1])"
    prelude = "import engine; from tests.support import *"
    done = subprocess.run(
        [sys.executable, "-c", f"{prelude}\n{code}\n{peak}"],
        cwd=ROOT,
        capture_output=True,
        check=True,
    )
    return int(done.stdout) / 1024


def show(what, figure, target=""):
    print(f"{what:<64}{figure:<44}{target and f'target: {target}'}", flush=True)
