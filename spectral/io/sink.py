"""The file object that HDF5 writes an archive through, which hides failed writes from it.

After a failed write HDF5 cannot close its file, and crashes the process at exit. So a failure, or a
Ctrl-C, is kept until the call to HDF5 has returned, and is raised then.
"""

import io
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py


class Sink(io.FileIO):
    """The file under an archive that is being written.

    Once a write fails, the rest go to memory, and `in_use` raises that failure.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(path, "r+")
        self._failure: OSError | None = None
        self._unwritten: list[tuple[int, bytes]] = []

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """For calls to HDF5. Ctrl-C, or the first failure so far, is raised once they end."""
        pressed: list[int] = []
        hold = threading.current_thread() is threading.main_thread()
        hold = hold and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if hold:
            signal.signal(signal.SIGINT, lambda number, frame: pressed.append(number))
        try:
            yield
        finally:
            if hold:
                signal.signal(signal.SIGINT, signal.default_int_handler)
        if pressed:
            raise KeyboardInterrupt
        if self._failure is not None:
            raise self._failure

    def write(self, data: Any, /) -> int:
        whole = memoryview(data).cast("B")
        start, written = self.tell(), 0
        while self._failure is None and written < len(whole):
            try:
                written += super().write(whole[written:])
            except OSError as error:
                self._failure = error
        if self._failure is not None:
            self._unwritten.append((start, bytes(whole)))
        return len(whole)

    def readinto(self, buffer: Any, /) -> int:
        view = memoryview(buffer).cast("B")
        start = self.tell()
        found = super().readinto(view) or 0
        view[found:] = bytes(len(view) - found)
        for place, data in self._unwritten:
            first, last = max(place, start), min(place + len(data), start + len(view))
            if first < last:
                view[first - start : last - start] = data[first - place : last - place]
        return len(view)

    def truncate(self, size: int | None = None, /) -> int:
        try:
            super().truncate(size)
        except OSError as error:
            self._failure = self._failure or error
        return size or 0


class CheckedDataset(h5py.Dataset):  # type: ignore[misc]
    """A dataset in a `Sink`, which stops whoever fills it as soon as the disk is full."""

    def __init__(self, dataset: h5py.Dataset, sink: Sink) -> None:
        super().__init__(dataset.id)
        self._sink = sink

    def __setitem__(self, key: Any, values: Any) -> None:
        with self._sink.in_use():
            super().__setitem__(key, values)
