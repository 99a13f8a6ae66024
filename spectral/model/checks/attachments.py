"""Faults in what is fixed to a plate, in the frame that it carries, and in shaking it."""

from collections.abc import Iterator
from typing import Any

from spectral.model.analyses import WaveField, field_probe
from spectral.model.attachments import FRAME_PARTS, acts_on_all_mass, attached, sites_of
from spectral.model.case_tables import CaseTables
from spectral.model.checks.analyses import nearest_grid_point
from spectral.model.checks.names import entries
from spectral.model.checks.places import off_plate, unbounded_under
from spectral.model.faults import Fault, key_path, listed
from spectral.model.load_cases import is_loaded, used_loads
from spectral.model.loads import Load
from spectral.model.plate import Plate

_FOOTPRINT = "size = [along x, along y], the footprint on which it really stands"


def frame_on_walls_faults(source: dict[str, Any]) -> Iterator[Fault]:
    """The tables of a frame in a case, as given, whose plate is a cross-section of walls."""
    if "walls" not in dict(entries(source.get("plate"))):
        return
    for key in filter(source.get, ("nodes", "supports")):
        yield Fault((key,), "belongs to a frame. The nodes and supports of walls go under [plate]")
    for key in filter(source.get, (*FRAME_PARTS, "dofs")):
        yield Fault((key,), "nothing can be fixed to a cross-section of walls, only to panels")


def attachment_faults(case: CaseTables, whole: bool) -> Iterator[Fault]:
    """All such faults. A case that is not `whole` has lost its faulty entries."""
    if case.plate is None:
        for path, _, _ in attached(case):
            yield Fault((*path, "point"), "is a place on a plate, and this case has none")
        return
    if not case.plate.panels:
        return
    yield from _site_faults(case, case.plate)
    yield from _frame_faults(case, whole)
    yield from _shaking_faults(case, case.plate)
    yield from _analysis_faults(case, case.plate)


def _site_faults(case: CaseTables, plate: Plate) -> Iterator[Fault]:
    for path, _, site in attached(case):
        for key, points in (("point", [site.point]), ("size", site.corners)):
            places = [each for point in points for each in zip("xy", point, strict=True)]
            if cause := next(filter(None, (off_plate(plate, *each) for each in places)), None):
                yield Fault((*path, key), cause)
                break
        if plate.theory == "mindlin" and not site.size:
            cause = "a Mindlin plate's receptance at a point is unbounded, so it would hold nothing"
            yield Fault((*path, "size"), f"is missing: {cause}. Give {_FOOTPRINT}")
        for index, probe in enumerate(() if site.size else case.probes):
            force = Load(point=site.point)
            if (
                probe.component
                and probe.point
                and unbounded_under(plate, force, probe, probe.point)
            ):
                cause = f"the {probe.quantity} has no value under {key_path(path)}"
                yield Fault(
                    ("probes", index), f"{cause}. Move the probe, or give that {_FOOTPRINT}"
                )


def _frame_faults(case: CaseTables, whole: bool) -> Iterator[Fault]:
    if case.dofs is not None and "uz" not in case.dofs:
        yield Fault(("dofs",), f"keeps only {listed(case.dofs)}, and a plate deflects along uz")
    if not case.nodes:
        return
    if whole and not any(spring.point and spring.node for spring in case.springs):
        cause = "nothing joins this frame to the plate. Give a spring both a point and a node"
        yield Fault(("nodes",), cause)
    elif not case.in_space:
        yield Fault(("nodes",), "a frame on a plate moves along z: give each node [x, y, z]")


def _shaking_faults(case: CaseTables, plate: Plate) -> Iterator[Fault]:
    held = plate.length or {"simply-supported", "clamped"} & {*plate.edges}
    for index, load in enumerate(case.loads):
        path = ("loads", index, "ground" if load.ground else "gravity")
        if load.ground not in (None, "uz"):
            yield Fault(path, 'a plate has only its deflection: write "uz"')
        elif load.gravity and (len(load.gravity) != 3 or any(load.gravity[:2])):
            yield Fault(path, "a plate has only its deflection: write [0, 0, -9.81]")
        elif acts_on_all_mass(load) and "anechoic" in plate.edges:
            cause = "cannot act on the endless mass beyond an anechoic edge. Support that edge"
            yield Fault(path, cause)
        elif acts_on_all_mass(load) and not (held or case.springs):
            yield Fault(path, "nothing holds the plate to the ground. Support an edge")


def _analysis_faults(case: CaseTables, plate: Plate) -> Iterator[Fault]:
    sites = sites_of(case)
    for name, analysis in case.analyses.items():
        used = used_loads(case, analysis) if is_loaded(analysis) else []
        shaken = any(acts_on_all_mass(case.loads[number]) for number in used)
        if getattr(analysis, "wavenumbers", None) and (sites or shaken):
            cause = "a fixed sum is for a bare plate under forces: leave it out"
            yield Fault(("analyses", name, "wavenumbers"), cause)
        if isinstance(analysis, WaveField) and analysis.x and analysis.y:
            yield from _grid_faults(case, plate, name, analysis)


def _grid_faults(case: CaseTables, plate: Plate, name: str, field: WaveField) -> Iterator[Fault]:
    """A field's places at which its quantity is unbounded, under something fixed at a point."""
    for path, _, site in attached(case):
        x, y = nearest_grid_point(field, site.point)
        force, probe = Load(point=site.point), field_probe(field, point=(x, y))
        if probe.component and not site.size and unbounded_under(plate, force, probe, (x, y)):
            cause = f"the {field.quantity} has no value under {key_path(path)}"
            yield Fault(
                ("analyses", name, "x"), f"{cause}. Shift the grid, or give that {_FOOTPRINT}"
            )
