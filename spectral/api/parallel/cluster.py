"""Tasks on a Dask cluster. This is the only module that touches Dask."""

import logging
import threading
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from contextlib import suppress
from itertools import islice
from typing import Any

from spectral.analyses.batches.parts import Arrivals, Outcome
from spectral.api.parallel.worker import outcome_in
from spectral.errors import InputError, SpectralError, explained
from spectral.version import __version__
from spectral.warning_names import named

CONNECT_SECONDS = 5
_WATCH_SECONDS = 1.0
# Tasks handed over ahead: enough for an adaptive cluster to grow by, and few enough to bound the
# memory that answers take while they wait to be fetched.
_LEAST_AHEAD = 256
_AHEAD_PER_THREAD = 4


class Cluster:
    """A connection to a scheduler. `warn` is called when there is work and no worker.

    `lost_parts` says whether a task was lost to a fault of the cluster, so that resuming may help.
    """

    def __init__(self, address: str, warn: Callable[[str], None]) -> None:
        if not isinstance(address, str) or not address.strip():  # Dask would start its own
            raise InputError("scheduler: must be an address, such as tcp://127.0.0.1:8786")
        self._dask, self._address, self._warn = _import_dask(), address.strip(), warn
        self._client = self._connect()
        self._threads: int | None = None
        self.lost_parts = False

    def close(self) -> None:
        """Disconnect, which cancels what is left. The cluster goes on running."""
        # Closing while Dask seeks a lost scheduler would log a traceback after our own message.
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, True
        try:
            with suppress(OSError):
                self._client.close()
        finally:
            log.disabled = was_disabled

    def solve(self, job: bytes, tasks: Iterable[tuple[int, bytes]]) -> Arrivals:
        """The outcome of each numbered task, as it ends."""
        waiting, call = iter(tasks), _remote_call()
        numbers: dict[Any, int] = {}
        ended, arrivals = threading.Event(), self._dask.as_completed(loop=self._client.loop)
        self._count_threads()
        threading.Thread(target=self._watch, args=(ended,), daemon=True).start()
        try:
            # The case is a task's result and not scattered data, so it outlives any worker.
            case = self._submit(bytes, job)
            while True:
                ahead = max(_LEAST_AHEAD, _AHEAD_PER_THREAD * (self._threads or 0))
                for number, task in islice(waiting, max(0, ahead - len(numbers))):
                    future = self._submit(call, __version__, case, task)
                    numbers[future] = number
                    arrivals.add(future)
                if not numbers:
                    return
                future = next(arrivals)
                yield numbers.pop(future), self._outcome(future)
                future.release()
        finally:
            ended.set()
            for future in numbers:
                future.release()

    def _connect(self) -> Any:
        connected: Future[Any] = Future()

        def connect() -> None:
            try:
                options = {"timeout": CONNECT_SECONDS, "set_as_default": False}
                connected.set_result(self._dask.Client(self._address, **options))
            except Exception as error:
                connected.set_exception(error)

        # Dask's own limit misses a port that accepts and never answers, as a tunnel's may.
        threading.Thread(target=connect, daemon=True).start()
        try:
            return connected.result(2 * CONNECT_SECONDS)
        except (ValueError, TypeError) as error:
            raise InputError(
                f'scheduler: "{self._address}" is not an address that Dask can use, such as '
                f"tcp://127.0.0.1:8786: {error}"
            ) from error
        except Exception as error:
            raise SpectralError(
                f"cannot reach a Dask scheduler at {self._address}. Check that it is running, "
                "and that this is its own port and not its dashboard's"
            ) from error

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            with warnings.catch_warnings():  # Dask advises against sending long records this way
                warnings.filterwarnings("ignore", "Sending large graph")
                return self._client.submit(function, *arguments, pure=False)
        except Exception as error:
            raise self._lost() from error

    def _outcome(self, future: Any) -> Outcome:
        try:
            answer = future.result()
        except Exception as error:
            if self._client.status != "running" or future.cancelled():
                raise self._lost() from error
            self.lost_parts = True
            if isinstance(error, self._dask.KilledWorker):
                return SpectralError("each worker that tried it died: it may need more memory")
            return SpectralError(f"on a worker: {explained(error)}")
        if isinstance(answer, str):
            raise SpectralError(f"{answer}. Install spectral {__version__} on every worker")
        return outcome_in(answer)

    def _lost(self) -> SpectralError:
        return SpectralError(f"the connection to the Dask scheduler at {self._address} was lost")

    def _watch(self, ended: threading.Event) -> None:
        while not ended.wait(_WATCH_SECONDS):
            self._count_threads()

    def _count_threads(self) -> None:
        try:
            threads = sum(self._client.nthreads().values())
        except Exception:  # a scheduler that has gone shows in the tasks
            return
        before, self._threads = self._threads, threads
        if not threads and before != 0:
            self._warn(
                named(
                    "no_workers",
                    f"The scheduler at {self._address} has no workers: waiting for one to join.",
                )
            )


def _import_dask() -> Any:
    try:
        import distributed
    except ImportError as error:
        raise SpectralError(
            f'a scheduler needs Dask ({error}): pip install "dask[distributed]"'
        ) from None
    return distributed


def _remote_call() -> Callable[[str, bytes, bytes], bytes | str]:
    """The function that workers run.

    It is local so that it is pickled by value, and can report a missing or different spectral.
    """

    def spectral_part(version: str, job: bytes, task: bytes) -> bytes | str:
        import platform

        try:
            from spectral.version import __version__ as found

            if found != version:
                return f"a worker on {platform.node()} has spectral {found}, not {version}"
            from spectral.api.parallel.worker import answer
        except ImportError as error:
            return f"a worker on {platform.node()} cannot import spectral ({error})"
        return answer(job, task)

    return spectral_part
