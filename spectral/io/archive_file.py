"""An archive's file, for as long as large arrays may still be read from it.

Where an open file can be replaced, it is held open, and so outlives a rerun. Windows forbids
that, so there it is opened for each read, and a rerun in this process sets the old one aside.
"""

import os
import shutil
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import prod
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from spectral.errors import SpectralError
from spectral.io.replace import draft_beside

OPEN_FILES_CAN_BE_REPLACED = os.name != "nt"
_unheld: "weakref.WeakSet[ArchiveFile]" = weakref.WeakSet()


class ArchiveFile:
    """The file that is at `path` now. `handle` is open until `rest` or `close`, then None."""

    def __init__(self, path: Path) -> None:
        self.path, self._identity = path.resolve(), _identity(path)
        self.handle: h5py.File = _open(path)
        self._needed = self._closed = False
        self._remove_copy: Any = None

    def array(self, dataset: h5py.Dataset) -> "StoredArray":
        """A dataset of `handle`, left on the disk."""
        self._needed = True
        return StoredArray(self, dataset)

    def rest(self) -> None:
        """Close the handle, unless large arrays need it and holding it blocks no rerun."""
        if not (self._needed and OPEN_FILES_CAN_BE_REPLACED):
            self._release()
            if self._needed:
                _unheld.add(self)

    def close(self) -> None:
        """Let go of the file for good."""
        self._closed = True
        self._release()
        _unheld.discard(self)
        if self._remove_copy:
            self._remove_copy()

    @contextmanager
    def opened(self) -> Iterator[h5py.File]:
        """The file, for one read."""
        if self._closed:
            raise SpectralError(f"these results are closed: open {self.path} again to read them")
        if self.handle:
            yield self.handle
            return
        if _identity(self.path) == self._identity:
            with _open(self.path) as file:
                if _identity(self.path) == self._identity:  # nor was it replaced meanwhile
                    yield file
                    return
        raise SpectralError(
            f"{self.path} has been replaced or removed since these results were read from it, "
            "and their large arrays went with it. Open it again"
        )

    def _release(self) -> None:
        if self.handle:
            self.handle.close()
        self.handle = None  # even a closed one would keep the results from being pickled

    def _set_aside(self) -> None:
        copy = draft_beside(self.path)
        self._remove_copy = weakref.finalize(self, _remove, copy)
        try:
            copy.hardlink_to(self.path)
        except OSError:  # a file system without links
            shutil.copyfile(self.path, copy)
        self.path, self._identity = copy, _identity(copy)


class StoredArray:
    """An array in an archive, of which only the slices asked for are read."""

    def __init__(self, file: ArchiveFile, dataset: h5py.Dataset) -> None:
        self.shape: tuple[int, ...] = dataset.shape
        self.dtype, self.chunks, self.ndim = dataset.dtype, dataset.chunks, dataset.ndim
        self.size = prod(self.shape)
        self.nbytes = self.size * self.dtype.itemsize
        # An open dataset keeps its cache of chunks between reads.
        self._file, self._name, self._dataset = file, dataset.name, dataset

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, key: Any) -> Any:
        with self._file.opened() as file:
            return (self._dataset or file[self._name])[key]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.asarray(self[...], dtype)


def set_aside(path: Path) -> None:
    """Keep the archive at `path`, which is about to be replaced, for results that need it."""
    for file in list(_unheld):
        if file.path == path.resolve() and file._identity == _identity(path):
            with suppress(OSError):  # the new results come first, and the old will say so
                file._set_aside()


def _open(path: Path) -> h5py.File:
    # An archive is replaced, never changed, so it needs no lock. HDF5 would refuse to open it
    # for xarray or h5py meanwhile, with their usual lock, if they shared this driver.
    return h5py.File(path, "r", driver="stdio", locking=False)


def _identity(path: Path) -> tuple[int, int, int] | None:
    """A file's inode, size and time of change, which survive a renaming but not a replacement."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
