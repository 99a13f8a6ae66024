"""Which results are measured from a moving ground, and must say so."""

from spectral.model.case import Case
from spectral.model.loads import MOTIONS
from spectral.model.probes import Probe
from spectral.model.values import BUILT_IN_FIELDS, is_rotation


def _is_shaken(case: Case) -> bool:
    return any(load.ground for load in case.loads)


def is_relative(case: Case, probe: Probe) -> bool:
    """Whether a probe reads motion relative to the ground, which translates and does not turn."""
    translates = not is_rotation(probe.dof) and probe.dof not in BUILT_IN_FIELDS
    return probe.quantity in MOTIONS and translates and _is_shaken(case)


def shows_relative_motion(case: Case, analysis_type: str) -> bool:
    """Whether any result of an analysis of this type is relative to the ground."""
    if analysis_type in ("frequency_response", "time_response"):
        return _is_shaken(case) and any(is_relative(case, probe) for probe in case.probes)
    return analysis_type == "field" and _is_shaken(case)
