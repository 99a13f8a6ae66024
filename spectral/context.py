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
    """The BLAS libraries that are loaded. The argument renews the cache once SciPy adds its own."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Keep BLAS to the calling thread. On small blocks, its own threads only compete."""
    with _libraries("scipy.linalg" in sys.modules).limit(limits=1):
        yield


def _ignore(*report: object) -> None:
    """The default for every kind of report."""


class Resolution(NamedTuple):
    """How finely tapered members are meshed.

    The mesh resolves waves up to |s| = `reach` (rad/s), and is then refined `level` more times.
    With `stepped`, a taper is instead approximated by uniform exact pieces, for a first estimate.
    """

    reach: float = 0.0
    level: int = 0
    stepped: bool = False


@dataclass
class ReductionBudget:
    """Permission to take a large frame's response from a reduced basis, where that is cheaper.

    `tolerance` is the relative error allowed in values whose error is reported. Other values keep
    the accuracy of their transfer function. `piecemeal` says that the points s will come in many
    small batches. `advance` is the work, in direct solves, that may go into the basis before it
    saves any. `taken` counts the points that the basis has answered.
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
    `solved(count)` reports that `count` more systems are solved, even in a `quiet` step.
    `expect_seconds` and `expect_bytes` take estimates of the time left and the memory needed.
    `resolution` is to be passed on to a frame's `Layout`, and any `reduction` to its transfer
    function.
    """

    threads: int = field(default_factory=available_threads)
    progress: Callable[[int, int | None], None] = _ignore
    allocate: Callable[[tuple[int, ...], Any], Any] = np.zeros
    resolution: Resolution = field(default_factory=Resolution)
    solved: Callable[[int], None] = _ignore
    expect_seconds: Callable[[float], None] = _ignore
    expect_bytes: Callable[[float], None] = _ignore
    reduction: ReductionBudget | None = None

    def quiet(self) -> "Context":
        """The same resources, for a step whose progress would only confuse."""
        return replace(self, progress=_ignore)

    def repeated(self, times: int) -> "Context":
        """The same resources, with forecasts multiplied for `times` steps of about equal length."""
        return replace(self, expect_seconds=lambda seconds: self.expect_seconds(times * seconds))
