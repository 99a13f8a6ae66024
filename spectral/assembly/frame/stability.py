"""Refusing a frame that its preload, or its members' axial forces, have buckled.

At real s, the Wittrick–Williams count is the number of motions that grow faster than exp(st).
So a frame is stable if the count at rest is 0.
"""

from dataclasses import replace
from enum import Enum, auto

import numpy as np

from spectral.arrays import EPSILON
from spectral.assembly.count import count_and_logdet
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.frame.section_limit import section_limit
from spectral.assembly.mechanisms import held_still, rigid_motions
from spectral.assembly.mesh import Mesh
from spectral.assembly.periodic.stability_phases import tied_meshes
from spectral.assembly.system import System
from spectral.context import Context
from spectral.errors import InputError
from spectral.model import Case
from spectral.model.case import preload_of, preloaded
from spectral.model.faults import first_few, listed
from spectral.warning_names import named

# Where rounding hides the count at rest, a growing motion may still show at these rates (1/s).
_RATES = np.append(0.0, 0.83 * 100.0 ** np.arange(-4, 3)) + 0j
_TRUSTED_CONDITION = 1e-2 / EPSILON
# The critical factor is sought down to this value, by this many bisections of its logarithm.
_LEAST_FACTOR, _BISECTIONS = 1e-9, 17
_NAMED = 3


class _State(Enum):
    STABLE = auto()
    BUCKLED = auto()
    UNKNOWN = auto()


def require_stability(case: Case, context: Context) -> list[str]:
    """Raise an `InputError`, with the critical factor, if the axial forces buckle the frame.

    Returns a warning if rounding leaves that open.
    """
    pushed = [index for index, member in enumerate(case.members) if member.axial_force < 0]
    preload = preload_of(case)
    if not (pushed or preload) or (state := _state(case, 1.0, context)) is _State.STABLE:
        return []
    place, forces = "preload", "those loads"
    compression = f'load case "{preload.name}"' if preload else ""
    if not preload:
        names = first_few([f'"{case.member_name(index)}"' for index in pushed], _NAMED)
        place, compression = (
            f"members[{pushed[0] + 1}].axial_force",
            f"compression in {listed(names)}",
        )
        forces = "those forces"
    elif pushed and _state(case, 0.0, context) is _State.BUCKLED:
        return require_stability(preloaded(case, None), context)
    if state is _State.UNKNOWN:
        text = (
            f"{place}: Rounding hides whether the {compression} buckles the frame, which would "
            "make these results meaningless. It is at its buckling load, or its stiffnesses differ "
            "too widely: merge very short members, or soften the stiffest spring."
        )
        return [named("stability_unknown", text)]
    low, high = _LEAST_FACTOR, 1.0
    cause = "under any share of it, since nothing holds it against turning"
    if "anechoic" in case.supports.values():
        cause += ", or no foundation holds the endless member beyond an anechoic end"
    if _state(case, low, context) is _State.STABLE:
        for _ in range(_BISECTIONS):
            middle = (low * high) ** 0.5
            stable = _state(case, middle, context) is _State.STABLE
            low, high = (middle, high) if stable else (low, middle)
        factor = f"{(low * high) ** 0.5:.3g}"
        cause = f"within 0.1 % of {forces}" if factor == "1" else f"at {factor} times {forces}"
        cause += ", or sooner in a wave that was not tried" * bool(case.periodic)
    raise InputError(
        f"{place}: the frame is buckled by the {compression}. It buckles {cause}."
        + " Tension is positive." * (preload is None)
    )


def _state(case: Case, factor: float, context: Context) -> _State:
    """That of the frame under `factor` times its preload, or else times its axial forces.

    Its members are taken as exact. A coarse mesh would be too stiff, and a fine one would drown
    the count in rounding.
    """
    exact = {"elements": None, "mass_matrix": "consistent"}
    if preload := preload_of(case):
        if preload.forces.variation().any() and section_limit(case, preload).factor <= factor:
            return _State.BUCKLED
        case, factor = preloaded(case, replace(preload, factor=factor)), 1.0
    members = [
        member.model_copy(update=exact | {"axial_force": factor * member.axial_force})
        for member in case.members
    ]
    scaled = case.model_copy(update={"members": tuple(members), "loads": ()})
    mesh = mesh_frame(scaled, Layout(damped=False))
    if any(part.group.is_buckled() for part in mesh.parts):
        return _State.BUCKLED
    if not case.periodic:
        return _state_of(mesh, context)
    state = _State.STABLE
    for tied in tied_meshes(scaled, context, mesh):
        if (own := _state_of(tied, context)) is _State.BUCKLED:
            return own
        state = state if own is _State.STABLE else own
    return state


def _state_of(mesh: Mesh, context: Context) -> _State:
    state = _counted(system := System(mesh), context)
    if state is _State.UNKNOWN:
        # Holding a rigid motion changes no count at rest.
        return _counted(held_still(system, rigid_motions(system)), context)
    return state


def is_buckled(system: System, context: Context) -> bool:
    """Whether a count shows that a motion of an undamped `system` grows."""
    return _counted(system, context) is _State.BUCKLED


def _counted(system: System, context: Context) -> _State:
    found = count_and_logdet(system, _RATES, 0 * _RATES, context)
    trusted = found.condition < _TRUSTED_CONDITION
    if found.clamped.any() or found.count[trusted].any():
        return _State.BUCKLED
    return _State.STABLE if trusted[0] else _State.UNKNOWN
