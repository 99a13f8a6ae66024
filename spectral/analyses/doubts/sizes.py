"""Sections, members and panels whose sizes do not go together, as when mm are taken for m.

Only structural materials are judged, which leaves out models in unit values or in other consistent
units. Nor is a power of ten judged: it often stands for something rigid or absent.
"""

from collections.abc import Iterator
from math import isclose, sqrt

import numpy as np

from spectral.analyses.doubts.frame_facts import BENDING_XY, TWISTING, FrameFacts
from spectral.analyses.doubts.magnitudes import STRUCTURAL, is_nominal
from spectral.model import Case, Section
from spectral.model.case_tables import anechoic_ends, member_key, probe_key
from spectral.model.faults import key_path
from spectral.model.sections import SHEAR_COEFFICIENTS, overall_sizes, turn_of
from spectral.sections.properties import Properties
from spectral.warning_names import named

_THICKEST = 5.0  # m, of a wall or a plate; a solid section may be four times that
_METAL, _THICKEST_METAL = 6e10, 1.0  # Pa, past any concrete; m, of a wall of such a material
_STRUCTURAL_EA = 1e6  # N, that of 5 mm² of steel
# Lengths in mm make a member at least so long (m), and so many times its radius of gyration.
_LONG, _SLENDER = 50.0, 1e4
# A plate is too long at so many m, and so many times its width.
_LONG_PLATE = 250.0
# No fibre of a usual section lies more than so many radii of gyration from the centroid.
_FARTHEST_FIBRE = 10.0
_IN_METRES = 'A bare number is in m, m² or m⁴: give each with its unit, such as "100 mm"'


def size_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    """The implausible sections, lengths, panels and fibres of a case."""
    doubts = dict(_section_doubts(case, frame))
    doubts = doubts or dict(_long_members(case, frame))
    doubts.update([*_panel_doubts(case), *_outlying_fibres(case, frame)])
    for place, text in doubts.items():
        yield named("implausible_value", f"{place}: {text}.")


def _section_doubts(case: Case, frame: FrameFacts) -> Iterator[tuple[str, str]]:
    """The key of each doubtful section, and the first doubt about it."""
    endless = bool(anechoic_ends(case) or case.periodic)
    endless = endless or any(analysis.type == "dispersion" for analysis in case.analyses.values())
    extent = np.inf if endless else frame.extent
    twists = np.bincount(frame.make, frame.kept[:, TWISTING]) > 0
    for make, index in enumerate(frame.examples):
        member = case.members[index]
        name, column = member.section_names[0], frame.column
        if (section := case.sections.get(name)) is None:
            continue
        doubts: list[tuple[str, str]] = []
        if section.kind == "matrices":
            doubts += _matrix_order(frame, make)
        elif section.kind == "stiffness":
            doubts += _rigidities(section, extent)
        elif column["E"][make] >= STRUCTURAL:
            doubts += _dimensions(section, column["E"][make], extent)
            doubts += _area(section, extent) if column["mass"][make] > 0 else ()
            doubts += _torsion_constant(section) if twists[make] else ()
            doubts += (
                _warping_constant(section, frame.properties(make), extent) if section.Cw else ()
            )
            doubts += _shear_coefficients(section) if member.theory == "timoshenko" else ()
        # One wrong unit upsets several of these, and the first names it best.
        for key, text in doubts[:1]:
            yield key_path(("sections", name, key) if key else ("sections", name)), text


def _matrix_order(frame: FrameFacts, make: int) -> Iterator[tuple[str, str]]:
    """No section is far stiffer in one shear than in stretch, unless that stands for rigid."""
    EA, kGAy, kGAz = (frame.column[key][make] for key in ("EA", "kGAy", "kGAz"))
    if kGAz > 2 * max(EA, kGAy) and not is_nominal(kGAz):
        yield (
            "stiffness_matrix",
            "is far stiffer in its third row than in its first, as if z were the member's axis. "
            "Order both matrices as stretch, shear along y and z, twist, and bending about y and z",
        )


def _rigidities(section: Section, extent: float) -> Iterator[tuple[str, str]]:
    """A bending stiffness that, with its EA, needs a depth beyond the model's `extent` (m)."""
    for key, EI in (("EIy", section.EIy), ("EIz", section.EIz)):
        EA = section.EA or 0.0
        if EI and EA >= _STRUCTURAL_EA and not is_nominal(EI) and EA * extent**2 < EI:
            text = f"{EI:g} N·m² belongs to a section deeper than the whole model is long"
            yield key, f'{text}. Give it with its unit, such as "{EI:g} N*mm^2"'


def _dimensions(section: Section, modulus: float, extent: float) -> Iterator[tuple[str, str]]:
    """A section that is thicker than any that is built, or larger than the model's `extent` (m)."""
    wall = section.thickness or section.web_thickness
    solid = section.diameter or min(section.width or 0, section.height or 0)
    bending = [each for each in (section.Iy, section.Iz) if each and not is_nominal(each)]
    gyration = sqrt(max(bending, default=0) / section.A) if section.A else 0.0
    if (wall or solid / 4) >= (_THICKEST_METAL if wall and modulus >= _METAL else _THICKEST):
        yield "", f"is {wall or solid:g} m thick. {_IN_METRES}"
    elif max(gyration, (section.diameter or section.height or 0) / 2) > extent:
        yield "", f"is far deeper than the whole model is long ({extent:.4g} m). {_IN_METRES}"
    elif section.width and section.width > 4 * extent and section.width != 1:  # a unit strip
        yield "", f"is far wider than the whole model is long ({extent:.4g} m). {_IN_METRES}"


def _area(section: Section, extent: float) -> Iterator[tuple[str, str]]:
    """An area that only a sheet far wider than the model's `extent` (m) has, for its rigidity."""
    area, moment = section.A, max(section.Iy or 0, section.Iz or 0)
    if area and moment and not (is_nominal(area) or is_nominal(moment)):
        width = area / sqrt(12 * moment / area)
        if width > 100 * max(extent, 1.0):
            text = f"{area:g} m² is far too large for a second moment of area of {moment:g} m⁴"
            yield "A", f"{text}. {_IN_METRES}"


def _torsion_constant(section: Section) -> Iterator[tuple[str, str]]:
    """By Nicolai's inequality, J is at most 4·Iy·Iz / (Iy + Iz), which an ellipse has."""
    J, Iy, Iz = section.J, section.Iy, section.Iz
    if not (J and Iy and Iz) or is_nominal(np.array([J, Iy, Iz])).any():
        return
    most = 4 * Iy * Iz / (Iy + Iz)
    if 100 * (Iy + Iz) < J:
        yield "J", f"{J:g} m⁴ is {J / (Iy + Iz):.3g} times the polar moment. {_IN_METRES}"
    elif isclose(J, Iy + Iz, rel_tol=2e-3) and 1.2 * most < J:
        yield (
            "J",
            "is Iy + Iz, the polar moment, which is the torsion constant only of a round section. "
            f"With these Iy and Iz it is at most {most:.3g} m⁴, and far less in an open section",
        )


def _warping_constant(section: Section, p: Properties, extent: float) -> Iterator[tuple[str, str]]:
    if p.ECw > (p.EIy + p.EIz) * extent**2:
        text = f"{section.Cw:g} m⁶ belongs to a section deeper than the whole model is long"
        yield "Cw", f'{text}. Give it with its unit, such as "{section.Cw:g} cm^6"'


def _shear_coefficients(section: Section) -> Iterator[tuple[str, str]]:
    """Form factors, which are their inverses. A still larger value stands for no shear."""
    for key in SHEAR_COEFFICIENTS:
        if 1 < (value := getattr(section, key) or 0) < 10:
            text = f"{value:g} is over 1, which no section has. It multiplies the shear stiffness"
            yield key, f"{text}, and is 5/6 for a rectangle, not 6/5"


def _long_members(case: Case, frame: FrameFacts) -> Iterator[tuple[str, str]]:
    """The most slender beam, if it could not span its length. Cables and pipelines can."""
    if case.foundations or any(analysis.preload for analysis in case.analyses.values()):
        return
    column = {key: frame.column[key][frame.make] for key in ("E", "EA", "EIy", "EIz")}
    ratio = frame.lengths / np.sqrt(np.fmax(column["EIy"], column["EIz"]) / column["EA"])
    bends = frame.kept[:, BENDING_XY:].any(axis=1) & (column["E"] >= STRUCTURAL)
    doubtful = np.flatnonzero(bends & (frame.lengths >= _LONG) & (ratio > _SLENDER))
    endless = set(anechoic_ends(case))
    for index in doubtful[np.argsort(-ratio[doubtful], kind="stable")].tolist():
        member = case.members[index]
        section = case.sections[member.section_names[0]]
        bare = any(
            isinstance(each, int | float) and abs(each) >= _LONG / 2
            for node in member.nodes
            for each in frame.written(("nodes", node))
        )
        cable = member.axial_force > 0 or (section.Iz and is_nominal(section.Iz))
        if bare and not cable and endless.isdisjoint(member.nodes):
            yield (
                member_key(case, index),
                f"is {frame.lengths[index]:.4g} m long, which is {ratio[index]:,.0f} times its "
                'radius of gyration. A bare coordinate is in m: give its unit, such as "2000 mm"',
            )
            return


def _panel_doubts(case: Case) -> Iterator[tuple[str, str]]:
    if not (case.plate and case.plate.panels):
        return
    plate, width = case.plate, case.plate.width
    materials = [case.materials[ply.material] for ply in plate.plies]
    modulus = min(material.E or material.Ex or 0 for material in materials)
    thickness = max(panel.total_thickness for panel in plate.panels)
    if modulus < STRUCTURAL or "anechoic" in plate.edges:
        return
    # A panel that is also thick for its width is warned of as `narrow_panel`.
    if (_THICKEST_METAL if modulus >= _METAL else _THICKEST) <= thickness < width / 3:
        yield "plate.panels", f"are up to {thickness:g} m thick. {_IN_METRES}"
    elif width > max(_LONG / 2, _SLENDER * thickness):
        yield "plate.panels", f"are {width:g} m wide and {thickness:g} m thick. {_IN_METRES}"
    elif plate.length and plate.length > _LONG_PLATE * max(width, 1.0):
        yield "plate.length", f"is {plate.length / width:,.0f} times the width. {_IN_METRES}"


def _outlying_fibres(case: Case, frame: FrameFacts) -> Iterator[tuple[str, str]]:
    """Fibres beyond the surface, as when the whole depth is given for half of it."""
    for index, probe in enumerate(case.probes):
        if probe.fibre is None or probe.member is None:
            continue
        member = case.members[frame.member_numbers[probe.member]]
        reach = np.max([_reach(case.sections[name]) for name in member.section_names], axis=0)
        if (np.abs(probe.fibre) > 1.02 * reach).any():
            yield (
                probe_key(case, index),
                "its fibre, [{:g}, {:g}] m, lies outside the section. It is measured from the "
                "centroid, and a bare number is in m".format(*probe.fibre),
            )


def _reach(section: Section) -> list[float]:
    """How far (m) along y and z a fibre can lie from the centroid, or infinity if not known."""
    if section.shape and section.kind == "shape":
        centred = [section.shape not in (lopsided, "angle") for lopsided in ("tee", "channel")]
        along_y, along_z = overall_sizes(section)
        centred_y, centred_z = centred[::-1] if turn_of(section).imag else centred
        return [along_y / (1 + centred_y), along_z / (1 + centred_z)]
    area = section.A
    return [
        _FARTHEST_FIBRE * sqrt(moment / area)
        if area and moment and not is_nominal(area)
        else np.inf
        for moment in (section.Iz, section.Iy)
    ]
