"""Which results are measured from a moving ground, and must say so."""

from collections.abc import Iterable

from spectral.model.loads import MOTIONS, Load
from spectral.model.probes import Probe
from spectral.model.values import BUILT_IN_FIELDS, is_rotation


def is_shaken(loads: Iterable[Load]) -> bool:
    """Whether the whole ground moves under `loads`. The motion of one support does not count."""
    return any(load.ground for load in loads)


def reads_translation(probe: Probe) -> bool:
    """Whether a probe reads a motion that the ground, which does not turn, can add to."""
    translates = not is_rotation(probe.dof) and probe.dof not in BUILT_IN_FIELDS
    return probe.quantity in MOTIONS and translates


def is_relative(loads: Iterable[Load], probe: Probe) -> bool:
    """Whether a probe reads motion relative to the ground, while `loads` act."""
    return reads_translation(probe) and not probe.absolute and is_shaken(loads)
