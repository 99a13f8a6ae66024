"""Supports, inertias and loads that have no effect, and rotations that `dofs` holds."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from spectral.analyses.doubts.frame_facts import FrameFacts
from spectral.model import Case
from spectral.model.case_tables import connector_nodes, is_held, member_key
from spectral.model.faults import key_path, listed
from spectral.model.frame import end_springs, local_dofs
from spectral.model.geometry import moving_dofs
from spectral.model.load_cases import used_loads
from spectral.model.values import DOFS
from spectral.warning_names import named

_PLANE = "A plane frame lies in x–y, and has ux, uy and rz"
# A pulse that is so many times as long as an analysis has hardly begun when that ends.
_LONG_PULSE = 20.0


def idle_part_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    """All such doubts about a case."""
    yield from _out_of_plane(case)
    yield from _late_loads(case)
    yield from _held_rotations(case, frame)


def _out_of_plane(case: Case) -> Iterator[str]:
    """What a plane frame has only out of its plane, as when z is taken to be upward."""
    if case.in_space:
        return
    for node in case.supports:
        held = case.held_dofs(node)
        outside = [dof for dof in held if dof in ("uz", "rx", "ry")]
        if outside and (len(outside) == len(held) or ("uz" in held and "uy" not in held)):
            text = f"holding {listed(outside)} has no effect. {_PLANE}."
            yield named("idle_part", f"{key_path(('supports', node))}: {text}")
    for index, mass in enumerate(case.masses):
        if np.ndim(mass.inertia) and np.any(mass.inertia) and not np.ravel(mass.inertia)[-1]:
            text = f"has no effect, since it is 0 about z. {_PLANE}."
            yield named("idle_part", f"masses[{index + 1}].inertia: {text}")


def _late_loads(case: Case) -> Iterator[str]:
    """Signals that come after the end of every analysis in time that uses them."""
    longest: dict[int, float] = {}
    for analysis in case.analyses.values():
        if duration := getattr(analysis, "duration", None):
            for number in used_loads(case, analysis):
                longest[number] = max(duration, longest.get(number, 0.0))
    for number, duration in longest.items():
        if (signal := case.loads[number].signal) is None:
            continue
        pulse = (signal.duration or 0.0) * (signal.shape in ("hann", "half_sine"))
        for key, time, most in (("delay", signal.delay, 1.0), ("duration", pulse, _LONG_PULSE)):
            if time > most * duration:
                yield named(
                    "unused_load",
                    f"loads[{number + 1}].signal.{key}: is {time:g} s, and the analysis ends at "
                    f'{duration:g} s. A bare number is in s: for ms, write "{time:g} ms".',
                )


def _held_rotations(case: Case, frame: FrameFacts) -> Iterator[str]:
    """The first pinned or free end of a beam that deflects, where `dofs` drops its rotation.

    At other nodes, and under a mass, that is the usual model of a shear building.
    """
    if case.dofs is None:
        return
    moves = dict(zip(DOFS, moving_dofs(case, frame.axes).T, strict=True))
    uses = Counter(node for member in case.members for node in member.nodes)
    uses.update({*connector_nodes(case), *(mass.node for mass in case.masses)})
    uses.update(node for part in case.matrices for node, _ in part.dofs)
    uses.update(node for table in case.periodic for pair in table.pairs for node in pair)
    for along, about, axis in (("uy", "rz", 2), ("uz", "ry", 1)):
        for index in np.flatnonzero(frame.is_beam & moves[along] & ~moves[about]).tolist():
            member = case.members[index]
            if member.theory in case.theories or about not in local_dofs(member):
                continue
            rotation = DOFS[3 + int(abs(frame.axes[index, axis]).argmax())]
            for end, node in enumerate(member.nodes):
                pinned = case.held_dofs(node) and not is_held(case, node, rotation)
                free = uses[node] == 1 and node not in case.supports
                if (pinned or free) and about not in end_springs(member, end):
                    yield named(
                        "rotation_held",
                        f"dofs: leaves out {rotation}, which is then held at every node. So "
                        f'{member_key(case, index)} cannot turn at "{node}", though that end is '
                        f"{'pinned' if pinned else 'free'}. Add {rotation} to dofs, or for a bar "
                        'that does not bend, set theory = "truss".',
                    )
                    return
