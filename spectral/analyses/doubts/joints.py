"""Offsets, releases, rigid links and inertia tensors that are probably not what was meant."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from spectral.analyses.doubts.couplings import TURNS, direction_bits, dof_bits
from spectral.analyses.doubts.frame_facts import FrameFacts
from spectral.arrays import Floats
from spectral.model import Case, RigidLink
from spectral.model.case_tables import (
    connector_nodes,
    member_key,
    turned_support,
)
from spectral.model.faults import Path, key_path, listed
from spectral.model.frame import end_springs
from spectral.model.geometry import in_space, moving_dofs
from spectral.model.values import DOFS
from spectral.warning_names import named

# An arm is too long at so many times the model's size, or from the second length (m) if it is also
# longer than what it belongs to.
_MODEL_SIZES, _LONG_ARM = 3.0, 10.0
# Rounded moments of a flat body may pass their bound by this factor. A moment under the second
# share of the largest stands for one that does not matter.
_ROUNDED, _UNSTATED = 1.05, 1e-3
# Each deflection, with the rotation of the same plane of bending.
_PLANES = (("uy", "rz"), ("uz", "ry"))


def joint_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    """Arms in mm, impossible inertias, members that releases set free, and links that lock."""
    for path, arm in _long_arms(case, frame):
        if not frame.has_unit(path):
            yield named(
                "implausible_value",
                f"{key_path(path)}: makes a rigid arm {arm:.4g} m long. It is measured from "
                f'the node, and a bare number is in m: give it with its unit, such as "150 mm".',
            )
    yield from _impossible_inertias(case)
    yield from _released_members(case, frame)
    for index, link in enumerate(case.rigid_links):
        if fault := _unintended_restraint(case, link):
            yield named("link_locks", f"rigid_links[{index + 1}]: {fault}.")


def _long_arms(case: Case, frame: FrameFacts) -> Iterator[tuple[Path, float]]:
    size = float(np.linalg.norm(np.ptp(frame.places, axis=0))) if case.nodes else 0.0
    longest = _MODEL_SIZES * size if case.members and size else np.inf

    def too_long(arm: Floats, owner: Floats | float) -> Floats:
        return np.asarray((arm > longest) | (arm > np.maximum(owner, _LONG_ARM)))

    spans = np.linalg.norm(np.diff(frame.places[frame.ends], axis=1)[:, 0], axis=1)
    length = np.linalg.norm(frame.arms, axis=2).max(axis=1)
    for index in np.flatnonzero(too_long(length, spans)).tolist():
        yield ("members", index, "offsets"), float(length[index])
    for index, mass in enumerate(case.masses):
        if mass.offset and too_long(arm := np.linalg.norm(mass.offset, axis=0), size):
            yield ("masses", index, "offset"), float(arm)


def _impossible_inertias(case: Case) -> Iterator[str]:
    """No principal moment of a body is more than the other two together."""
    for index, mass in enumerate(case.masses if {*DOFS[3:]} <= {*case.kept_dofs} else ()):
        if not isinstance(mass.inertia, tuple):
            continue
        tensor = np.array(mass.inertia) if np.ndim(mass.inertia) == 2 else np.diag(mass.inertia)
        least, middle, most = np.linalg.eigvalsh(tensor)
        if tensor.diagonal().min() > _UNSTATED * most and most > _ROUNDED * (least + middle):
            products = ", and that those off the diagonal are −∫xy dm and so on"
            yield named(
                "implausible_value",
                f"masses[{index + 1}].inertia: no body has the principal moments {least:.4g}, "
                f"{middle:.4g} and {most:.4g} kg·m², as the largest passes the sum of the others. "
                f"Check the values{products * bool(np.triu(tensor, 1).any())}.",
            )


def _released_members(case: Case, frame: FrameFacts) -> Iterator[str]:
    """Straight members that can move as rigid bodies while the rest of the frame stays still."""
    released = [index for index, member in enumerate(case.members) if member.releases]
    if not released:
        return
    uses = Counter(node for member in case.members for node in member.nodes)
    uses.update(connector_nodes(case) | {node for part in case.matrices for node, _ in part.dofs})
    uses.update(node for table in case.periodic for pair in table.pairs for node in pair)
    beds = {(bed.member, bed.dof) for bed in case.foundations if bed.stiffness}
    moves, bits = moving_dofs(case, frame.axes).tolist(), direction_bits(frame.axes).tolist()
    for index in released:
        member, name = case.members[index], case.member_name(index)
        if member.through or member.theory in case.theories:
            continue
        cut = [{d for d, rate in end_springs(member, end).items() if not rate} for end in range(2)]
        free = [each | {"ry", "rz"} if member.theory == "truss" else set(each) for each in cut]
        # A node that has nothing else holds the member only as far as its support does.
        for each, node in zip(free, member.nodes, strict=True):
            if uses[node] == 1 and not turned_support(case, node) and not member.offsets:
                loose = dof_bits(case.kept_dofs) & ~dof_bits(case.held_dofs(node))
                loose *= case.supports.get(node) != "anechoic"
                local = bits[index] + [axis << TURNS for axis in bits[index]]
                each.update(dof for dof, axis in zip(DOFS, local, strict=True) if not axis & ~loose)
        able = {d for d, moving in zip(DOFS, moves[index], strict=True) if moving}
        able -= {dof for dof in DOFS if (name, dof) in beds}
        able -= {"rx"} if member.theory == "truss" else set()
        both, own = free[0] & free[1], cut[0] | cut[1]
        motions = [f"slide along its local {d[1]}" for d in DOFS[:3] if d in both & able & own]
        motions += ["spin about its axis"] * ("rx" in both & able & own)
        for along, about in _PLANES if member.axial_force <= 0 else ():
            swings = about in both and along in (free[0] | free[1]) & able
            if swings and own & {along, about} and (name, about) not in beds:
                motions.append(f"swing about its local {about[1]}")
        if motions:
            yield named(
                "released_member",
                f"{member_key(case, index)}: its releases leave it free to {listed(motions)}, "
                "which is a mode at 0 Hz. Take out a release, or give it a stiffness.",
            )


def _unintended_restraint(case: Case, link: RigidLink) -> str | None:
    """How a support on a dependent node of a rigid link restrains other nodes or a rotation, or
    None.

    A rigid bracket on one bearing, or a body on several, is taken as intended.
    """
    leader, *followers = link.nodes
    kept = case.kept_dofs
    dofs = [dof for dof in kept if dof in (link.dofs or kept)]
    held = {
        node: set() if turned_support(case, node) else {*case.held_dofs(node)}
        for node in link.nodes
    }
    loose = [node for node in followers if held[node].isdisjoint(dofs)]
    for node in (each for each in followers if held[each]):
        locked = [dof for dof in dofs if dof in held[node] - held[leader]]
        surprising = locked and (locked == dofs or len(dofs) < len(kept))
        if surprising and loose:
            return (
                f'node "{node}" has a support, so the link also holds "{leader}" and '
                f'"{loose[0]}" in {listed(locked)}. Take "{node}" out of the link, or put it '
                "first if that is meant"
            )
        arm = in_space(case.nodes[node]) - in_space(case.nodes[leader])
        for dof in dofs if {*dofs} <= {*DOFS[:3]} else ():
            lever = np.cross(arm, np.equal(DOFS[:3], dof))
            turns = [d for d, size in zip(DOFS[3:], lever, strict=True) if size and d in kept]
            if dof in held[node] & held[leader] and {*turns} - held[leader]:
                return (
                    f'"{leader}" and "{node}" are both held in {dof}, and the link is a rigid arm '
                    f'between them, so it also stops "{leader}" from turning in {listed(turns)}. '
                    f"Take {dof} out of its dofs"
                )
    return None
