"""Faults in where supports, springs, loads and probes are put."""

from collections import Counter
from collections.abc import Iterator

from spectral.model.case_tables import (
    CaseTables,
    anechoic_ends,
    connector_nodes,
    member_numbers,
    turned_support,
)
from spectral.model.checks.laminates import laminate_faults
from spectral.model.checks.members import MemberGeometry
from spectral.model.checks.theories import field_faults
from spectral.model.checks.walls import wall_faults
from spectral.model.faults import Fault, Path, listed
from spectral.model.frame import Member
from spectral.model.geometry import reacts_along
from spectral.model.lattice import home_names
from spectral.model.loads import PLATE_KEYS, Load, point_size
from spectral.model.plate import SAME_PLACE, Plate
from spectral.model.probes import Probe
from spectral.model.sections import overall_sizes
from spectral.model.values import DOFS

# How far past an end a place may lie through rounding, as a share of the length.
ROUNDING = 1e-9
# The same in a member, whose length nobody types to more than six digits where it slopes.
TYPED = 1e-5


def _placed(case: CaseTables) -> Iterator[tuple[Path, Load | Probe]]:
    yield from ((("loads", index), load) for index, load in enumerate(case.loads))
    yield from ((("probes", index), probe) for index, probe in enumerate(case.probes))


def _plate_key(item: Load | Probe) -> str | None:
    return next((key for key in PLATE_KEYS if getattr(item, key, None)), None)


def _outside(place: float, length: float, beyond: float = ROUNDING) -> bool:
    return not -ROUNDING * length <= place <= (1 + beyond) * length


def off_plate(plate: Plate, axis: str, place: float) -> str | None:
    """Why `place` along the axis "x" or "y" is not on the plate, or None if it is."""
    extent = plate.length if axis == "x" else plate.width
    if extent is None or not _outside(place, extent):
        return None
    return f"{axis} = {place:.10g} m is outside the plate, which runs from 0 to {extent:.10g} m"


def plate_faults(case: CaseTables, plate: Plate) -> Iterator[Fault]:
    """The faults of a plate's materials, loads and probes."""
    yield from laminate_faults(case, plate)
    if plate.walls:
        yield from wall_faults(case, plate)
        return
    for path, item in _placed(case):
        key = _plate_key(item)
        if key is None:
            # The others are on the frame or on all mass, and their names have been checked.
            continue
        if item.dof not in (None, "uz"):
            yield Fault((*path, "dof"), "a plate has only its deflection: leave dof out")
        for point in [item.point] if item.point else getattr(item, key):
            causes = (off_plate(plate, *each) for each in zip("xy", point, strict=True))
            yield from (Fault((*path, key), cause) for cause in causes if cause)
    yield from _plate_load_faults(case, plate)


def _plate_load_faults(case: CaseTables, plate: Plate) -> Iterator[Fault]:
    """Lines at a slant, and probes of what is unbounded right under a point load."""
    near = SAME_PLACE * plate.width
    placed = [(i, p, p.point) for i, p in enumerate(case.probes) if p.point]
    for number, load in enumerate(case.loads):
        if load.line and all(abs(a - b) > near for a, b in zip(*load.line, strict=True)):
            cause = "runs at a slant, and a line load must lie along x or along y"
            yield Fault(("loads", number, "line"), f"{cause}. Give it as a row of point loads")
        for index, probe, point in placed:
            if unbounded := unbounded_under(plate, load, probe, point):
                remedy = "Move the probe, or spread the load over the patch on which it really acts"
                yield Fault(("probes", index), f"{unbounded}. {remedy}")


def unbounded_under(
    plate: Plate, load: Load, probe: Probe, point: tuple[float, float]
) -> str | None:
    """Why a probe of a plate has no value at a `point`, if a point load is the cause."""
    if load.point is None or not point_size(load):
        return None
    if not probe.component and plate.theory != "mindlin":
        return None
    (x, y), near = load.point, SAME_PLACE * plate.width
    if plate.holds_deflection(x, y) or max(abs(point[0] - x), abs(point[1] - y)) > near:
        return None
    fault = "has no single value" if probe.component == "xy" else "is unbounded"
    whose = "the" if probe.component else "a Mindlin plate's"
    return f"{whose} {probe.quantity} {fault} under the point load at [{x:g}, {y:g}]"


def frame_place_faults(case: CaseTables, geometry: MemberGeometry, whole: bool) -> Iterator[Fault]:
    """The faults of all that is put on a frame. One that is not `whole` has lost some entries."""
    yield from _dof_faults(case)
    numbers = member_numbers(case)
    for path, item in _placed(case):
        if key := _plate_key(item):
            if case.plate is None:
                yield Fault((*path, key), "is a place on a plate, and this case has none")
        elif item.x is not None:
            yield Fault((*path, "x"), "is a place along a plate's walls, and this case has none")
        elif item.member is not None:
            for key, cause in _inside_faults(case, item, geometry, numbers[item.member]):
                yield Fault((*path, key), cause)
    if whole:
        yield from field_faults(case, numbers, geometry.moves)
        yield from _anechoic_faults(case)
        yield from _connection_faults(case)


def _dof_faults(case: CaseTables) -> Iterator[Fault]:
    used: list[tuple[Path, str | None]] = [
        (("loads", index, "ground"), load.ground) for index, load in enumerate(case.loads)
    ]
    # A spring on a motion that `dofs` holds is as harmless as one at a support.
    possible = case.possible_dofs
    for index, spring in enumerate(case.springs):
        if spring.dof not in possible:
            used.append((("springs", index, "dof"), spring.dof))
    for index, part in enumerate(case.matrices):
        used += [(("matrices", index, "dofs"), dof) for _, dof in part.dofs]
    for path, item in _placed(case):
        local = getattr(item, "quantity", None) == "force" or getattr(item, "axes", "") == "local"
        moved = getattr(item, "support", None)
        on_frame = item.node or item.member or getattr(item, "path", None)
        if not local and (on_frame or (moved and not turned_support(case, moved))):
            used.append(((*path, "dof"), item.dof))
    kept = case.kept_dofs
    for path, dof in used:
        if dof in DOFS and dof not in kept:
            yield Fault(path, f"{dof} is not a motion of this model, which keeps {listed(kept)}")


def _inside_faults(
    case: CaseTables, item: Load | Probe, geometry: MemberGeometry, index: int
) -> Iterator[tuple[str, str]]:
    length, member = geometry.lengths[index], case.members[index]
    places = [("at", item.at), *(("span", end) for end in getattr(item, "span", None) or ())]
    for key, place in places:
        if place is not None and length > 0 and _outside(place, length, TYPED):
            part = "the member's flexible part" if member.offsets else "the member"
            yield key, f"{place:.10g} m is outside {part}, which is {length:.10g} m long"
    if not isinstance(item, Probe) or not length > 0:
        return
    if (
        item.quantity == "force"
        and item.dof in DOFS
        and not geometry.moves[index, DOFS.index(item.dof)]
    ):
        yield "dof", f"no motion of this model lies along the member's local {item.dof}"
    own = case.theories.get(member.theory)
    if own and item.quantity == "force" and item.dof in {*DOFS} - {*own.fields}:
        yield "dof", f'the theory "{member.theory}" has no field {item.dof}'
    if item.quantity in ("strain", "stress", "warping_stress"):
        yield from fibre_faults(case, item, member)
    if item.fibre and _off_section(case, member, item.fibre):
        yield "fibre", f"[{item.fibre[0]:g}, {item.fibre[1]:g}] m lies outside the section"


def fibre_faults(case: CaseTables, probe: Probe, member: Member) -> Iterator[tuple[str, str]]:
    """Why a probe cannot read strain or stress in a member."""
    section = case.sections.get(member.section_names[0])
    material = case.materials.get(member.material or "")
    if member.theory in case.theories:
        yield "quantity", f'the theory "{member.theory}" has no fibres: read a "force" instead'
    elif section is None:
        return
    elif probe.quantity != "strain" and section.kind == "matrices":
        yield "quantity", 'a section given by matrices has no single modulus: read the "strain"'
    elif probe.quantity != "strain" and member.material is None:
        yield "quantity", "stress needs the member to have a material, for its E"
    elif probe.quantity != "strain" and material is not None and material.E is None:
        yield "quantity", f'stress needs E, so give one to the material "{member.material}"'
    elif member.warping and probe.fibre and probe.sectorial is None and section.shape is None:
        yield "sectorial", "is missing: the member warps, and its section has no shape to give it"


def _off_section(case: CaseTables, member: Member, fibre: tuple[float, float]) -> bool:
    """Whether a fibre is plainly beyond a shape, as when mm are taken for m."""
    sections = [case.sections[name] for name in member.section_names if name in case.sections]
    along_y, along_z = (max((overall_sizes(s)[k] for s in sections), default=0) for k in (0, 1))
    return along_y > 0 and (abs(fibre[0]) > along_y or abs(fibre[1]) > along_z)


def _anechoic_faults(case: CaseTables) -> Iterator[Fault]:
    nodes = anechoic_ends(case)
    if not nodes:
        return
    meeting = Counter(node for member in case.members for node in member.nodes)
    hinged = {member.nodes[end == "end"] for member in case.members for end in member.hinges}
    curved = {node for member in case.members if member.through for node in member.nodes}
    for node in nodes:
        if meeting[node] != 1:
            cause = f"an anechoic end continues exactly one member, but {meeting[node]} end here"
            yield Fault(("supports", node), cause)
        elif node in curved:
            yield Fault(("supports", node), "an arc cannot go on for ever: add a straight member")
        elif node in hinged:
            yield Fault(("supports", node), "an anechoic end cannot be hinged")


def _connection_faults(case: CaseTables) -> Iterator[Fault]:
    joined = {node for member in case.members for node in member.nodes}
    joined |= connector_nodes(case)
    joined |= {mass.node for mass in case.masses}
    joined |= {node for part in case.matrices for node, _ in part.dofs}
    home = home_names(case)
    joined = {home[node] for node in joined if node in home}
    for path, item in _placed(case):
        if item.node is None:
            continue
        if home[item.node] not in joined:
            yield Fault((*path, "node"), f'no member, spring or mass touches node "{item.node}"')
        elif getattr(item, "quantity", "") == "reaction" and not reacts_along(
            case, item.node, item.dof or ""
        ):
            yield Fault((*path, "dof"), f'no support holds {item.dof} at node "{item.node}"')
