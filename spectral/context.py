"""How an analysis may use the machine, and where it reports its progress."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

if TYPE_CHECKING:
    from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def available_threads() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def on_threads(
    work: Callable[[Item], Outcome], items: Sequence[Item], threads: int
) -> Iterator[Iterator[Outcome]]:
    """The outcomes of `work` on `items`, in order. Leaving early drops the work not yet begun."""
    if min(threads, len(items)) < 2:
        yield map(work, items)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield pool.map(work, items)
    finally:
        pool.shutdown(cancel_futures=True)


@cache
def _libraries(with_scipy: bool) -> "ThreadpoolController":
    """The BLAS libraries that are loaded. SciPy may have brought its own since the last look."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Keep BLAS to the calling thread. On small blocks, its own threads only compete."""
    with _libraries("scipy.linalg" in sys.modules).limit(limits=1):
        yield


def _silent(done: int, total: int | None) -> None:
    """Report nothing."""


def _unheard(amount: float) -> None:
    """Tell nobody."""


class Resolution(NamedTuple):
    """How finely tapers are meshed: for |s| up to `reach` (rad/s), with `level` steps to spare.

    If they are `stepped`, they are only roughed out, as uniform exact pieces.
    """

    reach: float = 0.0
    level: int = 0
    stepped: bool = False


@dataclass
class Leeway:
    """Leave to approximate a large frame's response, where that is cheaper than solving for it.

    A value with a stated error may be off by the `tolerance` of itself, and any other by the
    accuracy that was asked for. The points may come `piecemeal`, in many short runs. So many
    solves' work may be spent in `advance` of any gain. It counts the points at which it was
    `taken`.
    """

    tolerance: float
    piecemeal: bool = False
    advance: float = 0.0
    taken: int = 0


@dataclass(frozen=True)
class Context:
    """Resources for one analysis.

    `progress(done, total)` counts in any unit of work; `total` is None while it is unknown.
    `allocate(shape, dtype)` gives zeroed storage for a large result, to be filled by slices:
    a NumPy array, or a chunked HDF5 dataset when the run writes an archive.
    `solved(count)` shows that so many more systems are solved, even in a `quiet` step.
    `expect_seconds` and `expect_bytes` hear guesses at the time left and the memory needed.
    `resolution` is to be passed on to a frame's `Layout`, and any `leeway` to its transfer
    function.
    """

    threads: int = field(default_factory=available_threads)
    progress: Callable[[int, int | None], None] = _silent
    allocate: Callable[[tuple[int, ...], Any], Any] = np.zeros
    resolution: Resolution = field(default_factory=Resolution)
    solved: Callable[[int], None] = _unheard
    expect_seconds: Callable[[float], None] = _unheard
    expect_bytes: Callable[[float], None] = _unheard
    leeway: Leeway | None = None

    def quiet(self) -> "Context":
        """The same resources, for a step whose progress would only confuse."""
        return replace(self, progress=_silent)

    def repeated(self, times: int) -> "Context":
        """The same resources, for the first of so many steps that each take about as long."""
        return replace(self, expect_seconds=lambda seconds: self.expect_seconds(times * seconds))
