"""How numbers lie in memory: [block, ..., real or imaginary, lane]."""

import math

import numpy as np

from spectral.arrays import Complexes, Floats

# With more, complex numbers no longer fit in the registers of a 256-bit processor.
LANES = 4
_CACHE_LINE = 64


def aligned(*shape: int) -> Floats:
    """An uninitialised array that starts on a cache line, so that no vector straddles two."""
    size = math.prod(shape)
    raw = np.empty(size + _CACHE_LINE // 8)
    skip = -raw.ctypes.data % _CACHE_LINE // 8
    return raw[skip : skip + size].reshape(shape)


def whole_blocks(values: Complexes) -> Complexes:
    """`values` (point,), with the last one repeated to fill its block."""
    short = -len(values) % LANES
    return np.concatenate([values, np.full(short, values[-1])]) if short else values


def whole_lanes(values: Floats) -> Floats:
    """Real `values` (..., any), contiguous, with zeros after them that fill the last lanes."""
    count = values.shape[-1]
    if count % LANES == 0 and values.flags.c_contiguous:
        return values
    padded = np.zeros((*values.shape[:-1], count + -count % LANES))
    padded[..., :count] = values
    return padded


def pack(values: Complexes, into: Floats) -> None:
    """Write `values` (point, item), whole blocks of points, `into` (block, item, 2, LANES)."""
    blocks = values.reshape(len(into), LANES, into.shape[1]).transpose(0, 2, 1)
    into[:, :, 0] = blocks.real
    into[:, :, 1] = blocks.imag


def unpack(packed: Floats) -> Complexes:
    """From (block, item, 2, LANES) to (item, point)."""
    blocks, items = packed.shape[:2]
    values = np.ascontiguousarray(packed.transpose(1, 0, 3, 2))
    return values.view(np.complex128).reshape(items, blocks * LANES)
