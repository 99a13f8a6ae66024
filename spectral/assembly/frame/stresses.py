"""Axial strain and stress at a fibre, as weights on a member's fields and section forces."""

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.assembly.frame.member_properties import MemberProperties
from spectral.assembly.output_operator import Weights
from spectral.elements.channel import Channel
from spectral.elements.damping import factors
from spectral.model import Case, Probe
from spectral.sections.members import material_damping, member_properties, sectorial_at


def fibre_weights(
    case: Case, properties: MemberProperties, fields: tuple[str, ...], probe: Probe, number: int
) -> Floats | Weights:
    """The weights of a probe of strain or stress in member `number`, on the mesh's `fields`.

    The strain is u' − y·θz' + z·θy' − ω·φ'', and is still to be divided by the modulus factor.
    Where a preload or an inertia takes a share of the section forces, the weights depend on s.
    """
    member, length = case.members[number], properties.lines.lengths[number]
    share = min(max((probe.at or 0.0) / length, 0.0), 1.0)
    section, (y, z) = member_properties(case, member, share), probe.fibre or (0.0, 0.0)
    sectorial = probe.sectorial or 0.0
    if member.warping and probe.fibre and probe.sectorial is None:
        sectorial = sectorial_at(case, member, share, y, z)
    levers = {"warp": -sectorial}
    if probe.quantity != "warping_stress":
        levers |= {"ux": 1.0, "rz": -y, "ry": z}

    constant, varying = np.zeros(2 * len(fields)), []
    modulus = 1.0 if probe.quantity == "strain" else section.E
    if member.rod and probe.quantity == "stress":
        # Where the section contracts, the axial stress is not E times the strain, but N/A.
        constant[len(fields) + fields.index("ux")] = levers.pop("ux") * section.E / section.EA
    for kind in properties.kinds_of(number):
        on_strains = modulus * np.array([levers.get(field, 0.0) for field in kind.fields])
        if kind.form == "transverse_mass" or not on_strains.any():
            continue
        channel = properties.channel(kind, np.array([number]), np.array([[share]]))[0, 0]
        places = np.array([fields.index(field) for field in kind.fields])
        on_forces = on_strains @ channel.compliance
        shared = [on_forces @ H[channel.size :] for H in channel.terms.values()]
        if np.any(shared) or (on_strains @ channel.coupling).any():
            varying.append((channel, on_strains, np.append(places, len(fields) + places)))
        else:
            constant[len(fields) + places] += on_forces
    if not varying:
        return constant

    def weights(s: Complexes) -> Complexes:
        total = np.tile(constant + 0j, (len(s), 1))
        for channel, on_strains, places in varying:
            total[:, places] += on_strains @ _elastic_strains(channel, s)
        return total

    return weights


def _elastic_strains(channel: Channel, s: Complexes) -> Complexes:
    """The strains (point, n, 2n) from the fields and forces, times the modulus factor."""
    strains = channel.strain_matrix(s)
    strains[:, :, : channel.size] += channel.coupling
    return np.asarray(strains * factors(channel.damping, s)[0][:, None, None])


def modulus_factor(case: Case, number: int, s: Complexes) -> Complexes:
    """What divides a member's strain, at `s` (point,) in rad/s.

    The section forces include the damping stress, which strains nothing.
    """
    damping = material_damping(case, case.members[number].material)
    return factors(np.array(damping.row()), s)[0]
