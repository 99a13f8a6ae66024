"""Clocks, checks and tables that every benchmark shares."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import tomli_w
from threadpoolctl import threadpool_limits

import spectral

HERE = Path(__file__).parent
THREADS = (2, 1)
COMMAND = [sys.executable, "-m", "spectral"]
# The child's peak memory would include its parent's, so a small process starts it.
_LAUNCH = """
import os, sys, time
start = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, usage = os.wait4(child, 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024)
sys.exit(status != 0)
"""


class Race(NamedTuple):
    """One piece of work. `ours` holds seconds on each of `THREADS`."""

    work: str
    peer: str
    theirs: float
    ours: list[float]
    difference: float


def best(function, budget=2.0):
    """The least time of as many calls as fit in `budget` seconds, and the result."""
    times = []
    while sum(times) < budget and len(times) < 30:
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return min(times), result


def in_turn(functions, budget=6.0):
    """`best` for several functions, called in turn so that all meet the same noise."""
    rounds, start = [], time.perf_counter()
    while len(rounds) < 3 or time.perf_counter() - start < budget:
        rounds.append([best(function, budget=1e-9) for function in functions])
    return [min(runs, key=lambda run: run[0]) for runs in zip(*rounds, strict=True)]


def peer_best(function, budget=2.0):
    """`best`, with whichever number of BLAS threads suits the peer."""
    runs = []
    for threads in THREADS:
        with threadpool_limits(threads):
            runs.append(best(function, budget / 2))
    return min(runs, key=lambda run: run[0])


def analysis(tables, threads=2):
    """A function that runs the analysis named "it", from a validated case to its result."""
    case = spectral.Case(**tables)
    return lambda: spectral.run(case, threads=threads)["it"]


def product(tables, threads=2, budget=2.0):
    """`best` for that function."""
    return best(analysis(tables, threads), budget)


def on_each_thread_count(tables):
    """The product's seconds on each of `THREADS`, and its result."""
    runs = in_turn([analysis(tables, threads) for threads in THREADS])
    return [seconds for seconds, _ in runs], runs[0][1]


def process(command, **environment):
    """A whole process's seconds and peak memory in MB."""
    launch = [sys.executable, "-c", _LAUNCH, *map(str, command)]
    done = subprocess.run(launch, capture_output=True, text=True, env=os.environ | environment)
    if done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr}")
    return tuple(map(float, done.stdout.split()))


def command(tables, *flags, repeats=1, read=None, **environment):
    """`spectral run` as a whole process: its least seconds, its MB and the dataset `read`."""
    with tempfile.TemporaryDirectory() as folder:
        case, archive = Path(folder, "case.toml"), Path(folder, "case.h5")
        case.write_text(tomli_w.dumps(tables))
        run = [*COMMAND, "run", case, "-o", archive, "--no-plots", *flags]
        seconds, memory = min(process(run, **environment) for _ in range(repeats))
        return seconds, memory, read and np.array(spectral.open(archive)["it"][read])


def agreement(ours, theirs, allowed, of_peak=False):
    """The largest relative difference, which must be within what is `allowed`."""
    difference = np.max(abs(ours - theirs) / (abs(ours).max() if of_peak else abs(ours)))
    if not difference <= allowed:
        raise AssertionError(f"the answers differ by {difference:.1e}, not {allowed:.0e}")
    return difference


def duration(seconds):
    """A time in a unit that suits it."""
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def times(ratio):
    """A ratio, as a speed-up."""
    if ratio < 1:
        return f"{ratio:.2g}×"
    return f"{ratio:,.0f}×" if ratio >= 20 else f"{ratio:.1f}×"


def table(headings, rows):
    """A Markdown table."""
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
