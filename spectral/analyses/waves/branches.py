"""What a dispersion analysis finds, for members and strips alike."""

from typing import NamedTuple

from spectral.arrays import Booleans, Complexes, Floats


class Branches(NamedTuple):
    """Waves exp(iωt − ikx) that carry energy, or decay, towards +x.

    `cut_on` (branch,) is the ω in rad/s above which each propagates, or NaN if none does. The rest
    are (branch, frequency): k in rad/m, and dω/dk in m/s, which is NaN unless it is `propagating`.
    """

    names: list[str]
    cut_on: Floats
    wavenumber: Complexes
    group_speed: Floats
    propagating: Booleans
