"""The places at which a field is wanted, and the blocks in which they are solved and stored."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple, Protocol

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.output import Output

#: Complex values that one array of a field's work may hold.
ROOM = 1_200_000


class Reader(NamedTuple):
    """`solve` takes s (point,) to values (place, group, point), NaN where singular, and to
    their largest error (point,). `work(s)` is the operations for one point near s."""

    solve: Callable[[Complexes], tuple[Complexes, Floats]]
    work: Callable[[complex], float]
    #: `solve`, with a second s (point,) for the travelling loads, if there can be any.
    with_load_s: Callable[[Complexes, Complexes], tuple[Complexes, Floats]] | None = None


class Places(Protocol):
    """The places of a frame's or a plate's field: a grid of this `shape`, numbered row by row.

    The field is stored under `name`, in `units`, with the axes `dims`. `hysteretic` and
    `conservative` are as for a `Transfer`.
    """

    name: str
    units: str
    #: The unit of the values as they are compared, once multiplied by their `lever`.
    peak_unit: str
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    #: The axes, in the order in which a block is extended along them.
    order: tuple[int, ...]
    #: What turns each value into one unit, so that all compare. It broadcasts to the `shape`.
    lever: Floats
    hysteretic: bool
    conservative: bool

    def reader(self, numbers: Integers, accuracy: float) -> Reader:
        """A solver for the places with these `numbers`, to a relative `accuracy`.

        Its values are in the `peak_unit`: a rotation is multiplied by its `lever`.
        """

    def label(self, output: Output) -> None:
        """Store the axes."""


class Block(NamedTuple):
    """The places that `cuts` pick out, with their `numbers` and `lever`s in the block's shape."""

    cuts: tuple[slice, ...]
    numbers: Integers
    lever: Floats

    def store(self, storage: Any, leading: slice, values: Floats | Complexes) -> None:
        """Write `values` (place, any), which are in the `peak_unit`, at the `leading` times or
        frequencies.
        """
        storage[(leading, *self.cuts)] = values.T.reshape(-1, *self.lever.shape) / self.lever


def blocks(places: Places, most: int, storage: Any = None) -> Iterator[Block]:
    """The places in blocks of at `most` so many, aligned with the chunks of `storage` where
    possible.
    """
    shape = places.shape
    chunks = (getattr(storage, "chunks", None) or (1,) * len(shape))[-len(shape) :]
    steps = list(shape)
    for axis in places.order:
        step = max(1, min(shape[axis], most))
        steps[axis] = step - step % chunks[axis] if chunks[axis] < step < shape[axis] else step
        most //= steps[axis]
    cuts = [
        [slice(start, min(start + step, size)) for start in range(0, size, step)]
        for size, step in zip(shape, steps, strict=True)
    ]
    for index in product(*cuts):
        numbers = np.asarray(np.ravel_multi_index(tuple(np.mgrid[index]), shape))
        yield Block(index, numbers, np.broadcast_to(places.lever, shape)[index])
