"""The vector functions, against NumPy's."""

import numba
import numpy as np

from spectral.lanes.functions import decay, sqrt
from spectral.lanes.layout import LANES, aligned, pack, unpack
from spectral.lanes.primitives import load, store


@numba.njit
def apply(given, found):
    for block in range(len(given)):
        store(found, 2 * block, decay(load(given, block)))
        store(found, 2 * block + 1, sqrt(-load(given, block)))


def test_decay_and_sqrt():
    random = np.random.default_rng(1)
    z = 10 ** random.uniform(-9, 2.8, 4000) + 1j * np.sinh(random.uniform(-14, 14, 4000))
    z[:3] = 0, 800, 5j
    given, found = (aligned(len(z) // LANES, items, 2, LANES) for items in (1, 2))
    pack(z, given)
    apply(given, found)
    decays, roots = unpack(found)
    np.testing.assert_allclose(decays, np.exp(-z), rtol=1e-15)
    np.testing.assert_allclose(roots**2, -z, rtol=1e-15)
    assert (roots.real >= 0).all()
