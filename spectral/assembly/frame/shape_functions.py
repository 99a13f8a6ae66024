"""A member's shape functions, at any s."""

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.assembly.frame.member_properties import MemberProperties
from spectral.assembly.mesh import SAME_PLACE
from spectral.elements.contract import LineElements
from spectral.elements.exact.choice import exact_group
from spectral.elements.finite.profile import Profile
from spectral.elements.finite.truss_mass import TrussTransverseMass
from spectral.errors import InputError
from spectral.model import Case
from spectral.model.case_tables import member_numbers
from spectral.model.faults import suggest
from spectral.model.geometry import member_axes
from spectral.model.known_keys import keys_beyond
from spectral.model.values import DOFS
from spectral.sections.taper import tapers

# The keys that the shapes take into account, or that leave them as they are. Others are refused.
_MEMBER_KEYS = """nodes section material name theory hinges orientation elements mass_matrix
    substructure through added_mass axial_force warping rod"""
_CASE_KEYS = """title dofs up accept parameters materials sections theories nodes members supports
    foundations springs bushes rigid_links constraints masses matrices plate loads initial probes
    analyses damping periodic"""


def member_shapes(case: Case, name: str, x: Floats, s: complex) -> Complexes:
    """Local displacements (place, 6, 12) at `x` (place,) m, for each unit motion of an end."""
    numbers = member_numbers(case)
    if name not in numbers:
        raise InputError(f'member: unknown member "{name}"{suggest(name, numbers)}')
    index, lengths = numbers[name], member_axes(case)[0]
    if tapers(case, case.members[index]):
        raise InputError(f'member: "{name}" tapers, and only a uniform member has exact shapes.')
    for key in keys_beyond(case.members[index], _MEMBER_KEYS.split()):
        raise InputError(f'member: "{name}" has {key}, which shape functions do not cover.')
    unknown = keys_beyond(case, _CASE_KEYS.split())
    if case.damping and s != 0:
        unknown += [f"damping.{key}" for key in keys_beyond(case.damping, ["rayleigh"])]
    for key in unknown:
        raise InputError(f"{key}: shape functions do not cover it. Leave it out of the case.")
    if not (abs(x / lengths[index] - 0.5) <= 0.5 + SAME_PLACE).all():
        raise InputError(f'x: must lie between 0 and {lengths[index]:g} m, the length of "{name}".')
    if not np.isfinite(s):
        raise InputError("s: must be finite.")

    properties = MemberProperties(case, damped=True, only=[index])
    shapes = np.zeros((len(x), len(DOFS), 2, len(DOFS)), dtype=complex)
    for kind in properties.kinds_of(index) if len(x) else ():
        channel = properties.channel(kind, np.array([index]), np.zeros((1, 1)))
        length = lengths[[index]]
        group: LineElements = (
            TrussTransverseMass(Profile.of(channel, length))
            if kind.form == "transverse_mass"
            else exact_group(channel[:, 0], length, loaded=False)
        )
        unit = (
            channel.basis
            @ _unit_shapes(group, x, s)
            @ np.kron(np.eye(2), np.linalg.inv(channel.basis))
        )
        # Further fields, such as warp, are held at the ends.
        to_dofs = 1.0 * np.equal.outer(DOFS, kind.fields)
        shapes += np.einsum(
            "ai,pien,bn->paeb", to_dofs, unit.reshape(len(x), -1, 2, len(kind.fields)), to_dofs
        )
    return shapes.reshape(len(x), len(DOFS), 2 * len(DOFS))


def _unit_shapes(group: LineElements, x: Floats, s: complex) -> Complexes:
    """Displacements (place, n, size) in a group's one element."""
    size, point = group.size, np.array([s], dtype=complex)
    mixed_form = group.mixed_form(point, 0 * point)
    largest = abs(mixed_form.force[0, 0] * np.sqrt(mixed_form.impedance[0, 0] + 1e-300)).max(axis=1)
    force, displacement = (
        rows[0, 0] / largest[:, None] for rows in (mixed_form.force, mixed_form.displacement)
    )
    forces = -np.linalg.solve(force, displacement)
    ends = np.hstack([np.eye(size), forces.T, np.zeros((size, group.intensity_count))])
    element = np.zeros(size, dtype=np.int64)
    states = group.interior(point, 0 * point, element, np.tile(x, (size, 1)), ends[None])[0]
    return np.asarray(states[:, :, : group.components].transpose(1, 2, 0))
