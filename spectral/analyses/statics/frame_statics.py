"""A frame's static state as it is stored: at the nodes, at the supports and along the members."""

from functools import partial

import numpy as np

from spectral.analyses.messages import (
    WORTH_A_WARNING,
)
from spectral.analyses.responses.load_case_axis import add_by_case
from spectral.analyses.statics.resultants import applied_resultants, other_carriers
from spectral.arrays import Floats
from spectral.assembly.frame.static_state import StaticState
from spectral.assembly.mesh import SAME_PLACE
from spectral.context import Context
from spectral.errors import InputError
from spectral.model import Case, Static, limits
from spectral.model.faults import first_few, listed
from spectral.model.geometry import in_space
from spectral.model.load_cases import load_case_names, loads_at_rest
from spectral.model.values import DOFS
from spectral.output import Output
from spectral.warning_names import named

_NAMED = 5


def add_frame_state(output: Output, case: Case, analysis: Static, context: Context) -> None:
    """Solve each load case, and store all but the probes."""
    groups = [loads_at_rest(case, name) for name in load_case_names(analysis)]
    places = [f'load case "{name}"' for name in analysis.load_cases or ()] or ["loads"]
    state, add = StaticState(case, groups, places, context), partial(add_by_case, output, analysis)
    # Rounding alone would be shown as forces, and drawn as large as any others.
    unstrained = [
        all(case.loads[number].support is not None for number in numbers)
        and state.is_unstrained(index)
        for index, numbers in enumerate(groups)
    ]
    state.reactions[unstrained] = 0
    output.attrs["state_error"] = state.error
    output.add_axis("node", state.mesh.node_names)
    output.add_axis("dof", list(DOFS))
    add("node_displacement", state.nodal[:, state.mesh.node_dofs] + 0.0, ("node", "dof"), "SI")

    kept = np.isin(DOFS, case.kept_dofs)
    at = np.array([in_space(case.nodes[name]) for name in case.supports]).reshape(-1, 3)
    total = state.reactions.sum(axis=1)
    total[:, 3:] += np.cross(at, state.reactions[..., :3]).sum(axis=1)
    add("applied_load", applied_resultants(case, state.mesh, groups) * kept + 0.0, ("dof",), "SI")
    add("total_reaction", total * kept + 0.0, ("dof",), "SI")
    if carriers := other_carriers(case):
        output.attrs["also_carried_by"] = listed(carriers)
    if case.supports:
        output.add_axis("support", list(case.supports))
        reactions = np.where(state.undetermined, np.nan, state.reactions + 0.0)
        add("reaction", reactions, ("support", "dof"), "SI")
    if case.members:
        _add_members(output, analysis, state, unstrained)
    output.warnings += _warnings(case, state)


def _add_members(
    output: Output, analysis: Static, state: StaticState, unstrained: list[bool]
) -> None:
    mesh, add = state.mesh, partial(add_by_case, output, analysis)
    x = _sample_places(state, analysis.points)
    if (size := x.size * 2 * len(mesh.fields) * len(state.nodal)) > limits.RESULT_VALUES:
        raise InputError(
            f"points: would store {size:,} values: the limit is {limits.RESULT_VALUES:,}"
        )
    member = np.broadcast_to(np.arange(len(x))[:, None], x.shape)
    states = state.along(member.ravel(), x.ravel()).reshape(-1, *x.shape, 2, len(mesh.fields)) + 0.0
    moved, carried = states[..., 0, :], states[..., 1, :]
    carried[unstrained] = 0
    triples = moved[..., : len(DOFS)].reshape(*moved.shape[:3], 2, 3)
    output.add_axis("member", mesh.members.names)
    output.add_axis("axis", ["x", "y", "z"])
    output.add("distance", x, ("member", "point"), "m")
    output.add("position", mesh.members.place_at(member, x), ("member", "point", "axis"), "m")
    dims = ("member", "point", "dof")
    turned = triples @ mesh.members.axes_at(member, x)
    add("displacement", turned.reshape(*moved.shape[:3], -1), dims, "SI")
    add("section_force", carried[..., : len(DOFS)], dims, "SI")
    if further := list(mesh.fields[len(DOFS) :]):
        output.add_axis("further_field", further)
        dims = ("member", "point", "further_field")
        add("further_displacement", moved[..., len(DOFS) :], dims, "SI")
        add("further_force", carried[..., len(DOFS) :], dims, "SI")


def _sample_places(state: StaticState, points: int) -> Floats:
    """Rising places (member, point) in m: even ones, and one on each side of every load's place."""
    lengths, sides = state.mesh.lengths, {}
    for member, places in state.cuts.items():
        near = 4 * SAME_PLACE * lengths[member]
        inside = np.unique([x for x in places if near < x < lengths[member] - near])
        sides[member] = np.append(inside, inside + near)
    # All members have as many places, and those with fewer loads have them closer.
    count = points + max(map(len, sides.values()), default=0)
    x = np.outer(lengths, np.linspace(0, 1, count))
    for member, extra in sides.items():
        x[member] = np.sort(np.append(np.linspace(0, lengths[member], count - len(extra)), extra))
    return x


def _warnings(case: Case, state: StaticState) -> list[str]:
    warnings = []
    if state.free:
        text = (
            f"The {state.free} is free to move, and no load drives it. The stored displacements "
            "hold that motion at one place, and any amount of it may be added."
        )
        warnings.append(named("free_motion", text))
    if tied := [
        f'"{n}"' for n, row in zip(case.supports, state.undetermined, strict=True) if row.any()
    ]:
        names = first_few(tied, _NAMED)
        text = (
            f"supports: Rigid links tie {listed(names)} to each other, so statics does not say how "
            "they share a reaction, which gets NaN. The total is right. Put springs in their place."
        )
        warnings.append(named("undetermined_reaction", text))
    if state.error > WORTH_A_WARNING:
        text = (
            f"Rounding may change the static state by {state.error:.0e} of itself. The frame is "
            "nearly a mechanism, or its stiffnesses differ too widely."
        )
        warnings.append(named("response_rounding", text))
    return warnings
