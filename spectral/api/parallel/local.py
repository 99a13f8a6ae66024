"""The points of a sweep on this machine's cores.

A large point keeps every thread busy by itself. A small one is mostly Python, which threads cannot
share, so a long row of small points goes to one process for each thread that the run may use.
"""

import os
import subprocess
import sys
import time
from collections import deque
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from math import prod

from spectral.analyses.batches.parts import Arrivals, Outcome
from spectral.analyses.sweep import Sweep
from spectral.api.parallel import worker
from spectral.context import Context
from spectral.io.archive import Source
from spectral.output import Output

# Seconds of work that repay the start of one process.
WORTH_A_PROCESS = 2.0
# Points that take longer (s) or have more values are solved in turn, which bounds the memory.
_SMALL_SECONDS = 5.0
_SMALL_VALUES = 2**21
# Points that keep this fraction of the threads busy gain nothing from processes.
_BUSY = 0.8


def solve_points(
    source: Source, name: str, sweep: Sweep, context: Context, points: Sequence[int]
) -> Arrivals:
    """Solve `points` of the analysis `name`, and give each as it ends."""
    waiting, costs, shared = deque(points), _PointCosts(), False
    while waiting:
        point, start, used = waiting.popleft(), time.perf_counter(), time.process_time()
        outcome = sweep.solve(point, context.repeated(len(waiting) + 1))
        costs.add(outcome, time.perf_counter() - start, time.process_time() - used)
        yield point, outcome
        if not shared and (count := costs.processes(len(waiting), context.threads)) > 1:
            shared = True
            yield from in_processes(worker.job_of(source, name), waiting, count)


class _PointCosts:
    """The wall and processor time of the points so far, which say whether processes would help."""

    def __init__(self) -> None:
        self._solved, self._elapsed, self._used, self._small = 0, 0.0, 0.0, True

    def add(self, outcome: Outcome, elapsed: float, used: float) -> None:
        if not isinstance(outcome, Output):
            return
        self._solved += 1
        if self._solved > 1:  # the first also pays for importing and compiling
            self._elapsed, self._used = self._elapsed + elapsed, self._used + used
        values = sum(prod(variable.values.shape) for variable in outcome.variables.values())
        self._small = elapsed < _SMALL_SECONDS and values < _SMALL_VALUES

    def processes(self, points: int, threads: int) -> int:
        """How many processes would speed up the `points` that are left."""
        if not self._small or self._used >= _BUSY * threads * self._elapsed:
            return 0
        work = points * self._used / (self._solved - 1)
        return min(threads, points, int(work / WORTH_A_PROCESS))


def in_processes(job: bytes, waiting: deque[int], count: int) -> Arrivals:
    """Solve points from `waiting`. Those of processes that die or cannot start are left there."""
    processes: list[_Process] = []
    running: dict[Future[bytes], tuple[_Process, int]] = {}
    pool = ThreadPoolExecutor(count)

    def occupy(process: _Process) -> None:
        if waiting:
            point = waiting.popleft()
            running[pool.submit(process.ask, worker.point_task(point))] = process, point

    try:
        with suppress(OSError):
            for _ in range(count):
                processes.append(_Process(job))
                occupy(processes[-1])
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                process, point = running.pop(future)
                if future.exception():
                    waiting.append(point)
                    process.end()
                else:
                    occupy(process)
                    yield point, worker.outcome_in(future.result())
    finally:
        for process in processes:
            process.end()
        pool.shutdown()


class _Process:
    """A fresh interpreter. `multiprocessing` would fork, or run the user's script again."""

    def __init__(self, job: bytes) -> None:
        self._unsent = [job]
        settings = {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable or "", "-P", "-m", worker.__name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | settings,
        )

    def ask(self, task: bytes) -> bytes:
        assert self._process.stdin
        assert self._process.stdout
        for message in (*self._unsent, task):
            worker.send(self._process.stdin, message)
        self._unsent.clear()
        return worker.receive(self._process.stdout)

    def end(self) -> None:
        with suppress(OSError), self._process:  # leaving the block closes the pipes, and waits
            self._process.kill()
