"""Cross-sections of walls that are probably not what was meant."""

from collections.abc import Iterator
from statistics import median_low

import numpy as np

from spectral.analyses.doubts.proximity import NEAR, components
from spectral.arrays import Floats
from spectral.model import Case
from spectral.model.wall_geometry import WallGeometry
from spectral.warning_names import named

# A flat run of walls whose thickness is over this share of its width is a bar.
_STOCKY = 1 / 3
# Past these (m), a wall's thickness and a cross-section are larger than any that is built.
_THICKEST, _LARGEST = 1.5, 80.0
# A wall that is wider than so many thicknesses is a foil (empirical).
_THINNEST = 2e4
# One wall is out of scale past all of these: m, times the median width, and times the thickness.
_WIDE, _ODD_ONE, _SLENDER = 5.0, 20.0, 1000.0
# A length is more likely in mm from so many m on, and so many times the section's size.
_LONG = 250.0
_IN_METRES = 'A bare number is in m: give each with its unit, such as "150 mm"'


def wall_doubts(case: Case) -> Iterator[str]:
    """Walls that touch without being joined, separate parts, and unlikely sizes."""
    if case.plate is None or not case.plate.walls:
        return
    section = WallGeometry(case.plate)
    for node in case.plate.nodes:
        if node not in section.nodes:
            yield named("loose_part", f"plate.nodes.{node}: no wall meets it.")
    contacts = [*_touching(section), *_overlapping(section)]
    yield from contacts or _separate_parts(section)
    yield from list(_wrong_units(section)) or _stocky_walls(section)


def _key(section: WallGeometry, wall: int) -> str:
    return f'plate.walls[{wall + 1}] ("{section.names[wall]}")'


def _offsets(section: WallGeometry) -> tuple[Floats, Floats]:
    """How far (wall, node) in m each node lies across each wall, and along its normal."""
    offset = section.places - section.places[section.ends[:, :1]]
    across, normal = np.einsum("wnj,waj->awn", offset, section.axes[:, :2])
    return across, normal


def _touching(section: WallGeometry) -> Iterator[str]:
    """Nodes that lie within the thickness of a wall, and are not joined to it directly or by a very
    short wall.
    """
    across, normal = _offsets(section)
    widths, ends, nodes = section.widths, section.ends, section.nodes
    half = np.array([wall.total_thickness for wall in section.plate.walls]) / 2
    # A blade is often drawn from the skin's face. Walls of absurd thickness have their own doubt.
    reach = np.clip((1 + NEAR) * half, NEAR * widths, widths / 10)[:, None]
    near = NEAR * widths[:, None]
    inside = (abs(normal) <= reach) & (across > -near) & (across < widths[:, None] + near)
    reported = set()
    for wall, node in np.argwhere(inside).tolist():
        neighbours = ends[(ends == node).any(axis=1) & (widths < 3 * reach[wall])]
        if node in ends[wall] or np.isin(ends[wall], neighbours).any():
            continue
        at = across[wall, node]
        other = ends[wall, int(2 * at > widths[wall])]
        if min(at, widths[wall] - at) > near[wall]:
            yield named(
                "unjoined_node",
                f"plate.nodes.{nodes[node]}: lies on {_key(section, wall)} and is not joined to "
                "it. Put the node on that wall's middle line, and split the wall there.",
            )
        elif (pair := frozenset((node, other))) not in reported:
            reported.add(pair)
            yield named(
                "coincident_nodes",
                f'plate.nodes.{nodes[node]}: is in one place with "{nodes[other]}", so the section '
                "is slit there. To close it, give both walls the same node.",
            )


def _overlapping(section: WallGeometry) -> Iterator[str]:
    """Walls between the same two nodes, and walls that cross."""
    pairs = np.sort(section.ends, axis=1)
    doubled = (pairs[:, None] == pairs).all(axis=2)
    first, last = _offsets(section)[1][:, section.ends].transpose(2, 0, 1)
    clear = np.minimum(abs(first), abs(last)) > NEAR * section.widths[:, None]
    astride = (first * last < 0) & clear
    for later, earlier in np.argwhere(np.tril(doubled | astride & astride.T, -1)).tolist():
        own, other = _key(section, later), _key(section, earlier)
        if doubled[later, earlier]:
            text = f"{own}: joins the same nodes as {other}, so both count, as two loose sheets."
        else:
            text = f"{own}: crosses {other} and is not joined to it. Split both at a common node."
        yield named("overlapping_walls", text)


def _separate_parts(section: WallGeometry) -> Iterator[str]:
    part = np.array(components(len(section.nodes), section.ends.tolist()))[section.ends[:, 0]]
    main = np.bincount(part, section.widths).argmax()
    for wall in np.unique(part, return_index=True)[1].tolist():
        if part[wall] != main:
            yield named(
                "loose_part",
                f"{_key(section, wall)}: belongs to a part that shares no node with the rest of "
                "the cross-section, and so vibrates by itself.",
            )


def _wrong_units(section: WallGeometry) -> Iterator[str]:
    plate, extent = section.plate, section.extent
    thickness = np.array([wall.total_thickness for wall in plate.walls])
    thickest, widest, doubts = int(thickness.argmax()), max(plate.widths), []
    if thickness[thickest] > min(_THICKEST, extent):
        doubts.append(f"{_key(section, thickest)}: is {thickness[thickest]:g} m thick")
    if extent > _LARGEST or extent > _THINNEST * thickness[thickest]:
        doubts.append(f"plate.nodes: the cross-section is {extent:.4g} m across")
    elif widest > max(_WIDE, _ODD_ONE * median_low(plate.widths), _SLENDER * thickness[thickest]):
        doubts.append(f"{_key(section, int(section.widths.argmax()))}: is {widest:.4g} m wide")
    elif plate.length and plate.length > min(max(_LARGEST, 2000 * extent), _LONG * max(1, extent)):
        doubts.append(f"plate.length: is {plate.length / extent:,.0f} times the section's size")
    yield from (named("implausible_value", f"{text}. {_IN_METRES}.") for text in doubts)


def _stocky_walls(section: WallGeometry) -> Iterator[str]:
    """Walls that are thick for the flat run that they are part of.

    A short wall between two others, as in a rounded corner, only passes their forces on.
    """
    thickness = np.array([wall.total_thickness for wall in section.plate.walls])
    ends, across = section.ends, section.axes[:, 0]
    meet = (ends[:, None, :, None] == ends[:, None]).any(axis=(2, 3))
    smooth = meet & (abs(across @ across.T) > 0.7) & (thickness[:, None] < 2 * thickness)
    run = np.array(components(len(ends), np.argwhere(smooth & smooth.T).tolist()))
    widths = np.bincount(run, section.widths)[run]
    for wall in np.flatnonzero(thickness > _STOCKY * widths).tolist():
        yield named(
            "narrow_panel",
            f"{_key(section, wall)}: is {thickness[wall]:g} m thick and only {widths[wall]:.4g} m "
            "wide. That is a bar, which thin-wall theory makes far too stiff in twist. Check the "
            "units, or model the section as a member of a frame.",
        )
