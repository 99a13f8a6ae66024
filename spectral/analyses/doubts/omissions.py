"""Damping that leaves out a mass or is left out itself, and probes that leave out bending."""

from collections.abc import Iterator

import numpy as np

from spectral.analyses.doubts.frame_facts import BENDING_XY, STRETCHING, FrameFacts
from spectral.analyses.doubts.highest_frequency import highest_frequency
from spectral.model import Case
from spectral.model.analyses import AnyAnalysis
from spectral.model.case_tables import (
    nodes_of,
    probe_key,
    rayleigh_of,
    used_materials,
)
from spectral.model.faults import key_path
from spectral.model.frame import end_springs
from spectral.model.values import is_rotation
from spectral.output import Output
from spectral.sections.members import material_damping
from spectral.sections.properties import Damping
from spectral.warning_names import named

# Point masses are heavy from this share of the whole mass.
_HEAVY = 0.15
# A modulus this many times the static one raises frequencies and wave speeds by 5 %.
_STIFFENED = 1.1
_UNDAMPED_ANALYSES = ("modes", "dispersion")


def omission_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    """Rayleigh's α beside heavy point masses, and stress probes on the neutral axis."""
    yield from _undamped_masses(case, frame)
    yield from _neutral_axis_probes(case, frame)


def static_moduli_doubts(case: Case, analysis: AnyAnalysis, output: Output | None) -> Iterator[str]:
    """Prony materials that are much stiffer, where an undamped analysis reaches, than at rest."""
    if analysis.type not in (*_UNDAMPED_ANALYSES, "bands"):  # whose gaps and modes are undamped
        return
    for name, material in case.materials.items():
        if not material.prony or name not in used_materials(case):
            continue
        from spectral.elements.damping import factors  # which brings in Numba

        hertz = highest_frequency(case, analysis, output, 0.0)
        row = np.array(Damping(prony=material_damping(case, name).prony).row())
        if (ratio := factors(row, np.array(2j * np.pi * hertz))[0].real) > _STIFFENED:
            yield named(
                "static_moduli",
                f"{key_path(('materials', name, 'prony'))}: this analysis leaves damping "
                f"out and uses the static moduli, but at {hertz:.4g} Hz the material is "
                f"{ratio:.3g} times as stiff. Ask for damped_modes or a frequency_response, or "
                "give the moduli at the frequency of interest with no prony.",
            )


def _undamped_masses(case: Case, frame: FrameFacts) -> Iterator[str]:
    kinds = {analysis.type for analysis in case.analyses.values()}
    alphas = frame.column["alpha"] - rayleigh_of(case).alpha
    example = next(iter(np.flatnonzero(alphas)), None)
    if example is None or (kinds and kinds <= {*_UNDAMPED_ANALYSES, "static", "buckling"}):
        return
    translations = {dof for dof in case.kept_dofs if not is_rotation(dof)}
    moving = [mass for mass in case.masses if not translations <= {*case.held_dofs(mass.node)}]
    dashpots = [each for each in case.springs if each.damping and each.dof in translations]
    damped = {node for each in dashpots for node in nodes_of(each)}
    damped |= {node for each in case.bushes if each.damping for node in nodes_of(each)}
    skipped = [mass for mass in moving if mass.node not in damped]
    own = frame.column["mass"][frame.make]
    in_members = (own + [member.added_mass for member in case.members]) @ frame.lengths
    whole, left_out = in_members + sum(m.mass for m in moving), sum(m.mass for m in skipped)
    if left_out > _HEAVY * whole:
        material = case.members[frame.examples[example]].material or ""
        yield named(
            "rayleigh_skips_masses",
            f"{key_path(('materials', material, 'rayleigh'))}: alpha damps only this "
            f"material's members, and not the point masses, which are {left_out / whole:.0%} of "
            "the mass. For C = αM + βK of the whole model, move rayleigh under [damping].",
        )


def _neutral_axis_probes(case: Case, frame: FrameFacts) -> Iterator[str]:
    probes = [
        (index, probe)
        for index, probe in enumerate(case.probes)
        if probe.member is not None and probe.quantity in ("strain", "stress")
    ]
    for index, probe in probes:
        member = frame.member_numbers[probe.member or ""]
        matrix = case.sections[case.members[member].section_names[0]].stiffness_matrix
        if probe.sectorial or (matrix and any(matrix[0][1:])):
            continue  # it is there for warping, or the member's axis is not the neutral one
        excited = frame.excited[member]
        bending, fibre = excited[BENDING_XY:], np.array(probe.fibre or (0.0, 0.0))
        # A strut between hinges is there for its axial force, and so is a fibre that says [0, 0].
        ends = (end_springs(case.members[member], end) for end in range(2))
        axial_meant = probe.fibre == (0, 0) or all(0 in (e.get("ry"), e.get("rz")) for e in ends)
        if bending.any() and not fibre[bending].any() and not (axial_meant and excited[STRETCHING]):
            axis = "y" if bending[0] else "z"
            remedy = ", or fibre = [0, 0] for the axial part alone" * bool(excited[STRETCHING])
            yield named(
                "neutral_axis",
                f"{probe_key(case, index)}: lies on the neutral axis, so it reads no "
                f"bending {probe.quantity}. Give fibre = [y, z] with {axis} at the "
                f"surface{remedy}.",
            )
