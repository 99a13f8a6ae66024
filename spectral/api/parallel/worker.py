"""What another process is asked, and what it answers. Both are plain bytes, with no path in them.

Run as a module, this answers tasks on its standard input until that ends.
"""

import json
import os
import struct
import sys
import threading
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import IO

from spectral.analyses.batches.parts import Outcome
from spectral.analyses.sweep import Sweep
from spectral.arrays import Floats
from spectral.context import Context, Resolution
from spectral.errors import InputError, SpectralError
from spectral.io.archive import Source
from spectral.io.packing import pack, unpack
from spectral.io.saved_points import packed_source
from spectral.model import FrequencyResponse, Record
from spectral.model.case import preloaded
from spectral.model.preload import Preload
from spectral.output import Output

_LENGTH = struct.Struct("<Q")
_FAILURES = {"InputError": InputError, "SpectralError": SpectralError}
_preparing = threading.Lock()
# The first task of a job imports modules and builds validators, which threads must not race for.
# So the others wait for it, for up to this many seconds.
_HEAD_START = 20


def job_of(source: Source, name: str) -> bytes:
    """An analysis with its whole case, records included."""
    job = packed_source(source)
    job.attrs["analysis"] = name
    return pack(job)


def point_task(point: int) -> bytes:
    """The task of solving one point of a sweep."""
    return pack(Output("point", attrs={"point": point}))


def piece_task(frequencies: Floats, resolution: Resolution, preload: Preload | None) -> bytes:
    """The task of solving a frequency response at some of its frequencies (Hz)."""
    task = Output("piece", attrs={"resolution": json.dumps(resolution)})
    task.add_axis("frequency", frequencies, "Hz")
    if preload:
        task.add("steps", preload.steps, ("member",), "1")
    return pack(task)


def outcome_in(answer: bytes) -> Outcome:
    """The results in a worker's answer, or the failure that it reports."""
    output = unpack(answer)
    return _FAILURES[output.type](*output.warnings) if output.type in _FAILURES else output


def answer(job: bytes, task: bytes) -> bytes:
    """Solve a task on one thread."""
    with _preparing:
        prepared = _prepared(job)
    outcome = prepared.solve(unpack(task))
    if isinstance(outcome, InputError):
        outcome = Output("InputError", warnings=list(outcome.faults))
    elif isinstance(outcome, SpectralError):
        outcome = Output("SpectralError", warnings=[str(outcome)])
    return pack(outcome)


def send(pipe: IO[bytes], message: bytes) -> None:
    """Write one message."""
    pipe.writelines((_LENGTH.pack(len(message)), message))
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    """Read one message, or raise EOFError if the other end has gone."""
    if len(head := pipe.read(_LENGTH.size)) == _LENGTH.size:
        (length,) = _LENGTH.unpack(head)
        if len(message := pipe.read(length)) == length:
            return message
    raise EOFError


class _Job:
    def __init__(self, job: Output) -> None:
        records = {int(index): Record(*job[index]) for index in job.variables}
        self._source = Source("case", "", str(job.attrs["text"]), records)
        self._name = str(job.attrs["analysis"])
        self._first, self._warm = threading.Lock(), threading.Event()

    @cached_property
    def _sweep(self) -> Sweep:
        return Sweep(self._source.case, self._name)

    @cached_property
    def _preload(self) -> Preload:
        from spectral.analyses.preloads.preloaded_run import static_preload

        case = self._source.case
        return static_preload(case, case.analyses[self._name].preload or "", Context(1))[0]

    def solve(self, task: Output) -> Outcome:
        if not self._first.acquire(blocking=False):
            self._warm.wait(_HEAD_START)
        try:
            return self._solve(task)
        finally:
            self._warm.set()

    def _solve(self, task: Output) -> Outcome:
        if task.type == "point":
            return self._sweep.solve(int(task.attrs["point"]), Context(threads=1))

        from spectral.analyses.batches.frequency_pieces import solve_piece

        case = self._source.case
        analysis = case.analyses[self._name]
        assert isinstance(analysis, FrequencyResponse)
        if analysis.preload is not None:
            case = preloaded(case, replace(self._preload, steps=task["steps"]))
        resolution = Resolution(*json.loads(str(task.attrs["resolution"])))
        return solve_piece(case, analysis, task["frequency"], Context(1, resolution=resolution))


@lru_cache(maxsize=4)
def _prepared(job: bytes) -> _Job:
    return _Job(unpack(job))


def _serve() -> None:
    # Whatever a library prints must not land among the answers.
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)
        job = receive(sys.stdin.buffer)
        with suppress(EOFError, BrokenPipeError):
            while True:
                send(answers, answer(job, receive(sys.stdin.buffer)))


if __name__ == "__main__":
    _serve()
