"""Fit a plate's closed form to a case."""

from math import isclose

from spectral.analyses.reference.fit import SAME, Fit, Link, require, shared_loss_factor
from spectral.analytic import EndlessPlate, SimplySupportedPlate, SimplySupportedStrip
from spectral.analytic.structure import Point, UniformStructure
from spectral.errors import InputError
from spectral.model import Case, Load, Plate, Probe
from spectral.model.loads import point_size
from spectral.sections.laminate import laminates
from spectral.sections.members import material_damping

NAMES = ("endless_plate", "simply_supported_plate", "simply_supported_strip")


def _structure(case: Case, plate: Plate, name: str, damped: bool) -> UniformStructure[Point]:
    sections = laminates(case, [panel.layup for panel in plate.panels])
    along, poisson = sections.bending[:, 0, :2].T
    first, *others = zip(along.tolist(), sections.mass.tolist(), poisson / along, strict=True)
    alike = all(
        isclose(a, b, rel_tol=SAME) for panel in others for a, b in zip(first, panel, strict=True)
    )
    require(alike, "the panels differ in thickness or material")
    rigidity, mass, _ = first
    require(mass > 0, "the plate has no mass")
    edge = "anechoic" if name == "endless_plate" else "simply-supported"
    edges = " and ".join(plate.edges)
    require(plate.edges == (edge, edge), f"the edges are {edges}, and both must be {edge}")
    dampings = {material_damping(case, ply.material) for ply in plate.plies}
    loss = shared_loss_factor(dampings) if damped else 0.0
    if name == "simply_supported_plate":
        if plate.length is None:
            raise InputError('the plate has no length: an endless one is "simply_supported_strip"')
        return SimplySupportedPlate(rigidity, mass, plate.length, plate.width, loss_factor=loss)
    require(plate.length is None, "the plate has a length, and must be endless along x")
    if name == "endless_plate":
        return EndlessPlate(rigidity, mass, loss_factor=loss)
    return SimplySupportedStrip(rigidity, mass, plate.width, loss_factor=loss)


def fit_plate(case: Case, name: str, damped: bool) -> Fit:
    """The closed form `name` for a case's plate, with its damping or without."""
    plate = case.plate
    if plate is None:
        raise InputError("the model has no plate")
    structure = _structure(case, plate, name, damped)

    def on_plate(point: Point) -> Point:
        # The panels' widths may add up to a rounding error short of the far edge.
        x, y = point
        return x, plate.width if isclose(y, plate.width, rel_tol=SAME) else y

    def link(probe: Probe, load: Load) -> Link:
        if load.point is None:
            raise InputError("it takes point loads only")
        if probe.point is None or not (probe.derivative or probe.quantity == "displacement"):
            raise InputError(f"it gives no {probe.quantity}")
        path = (on_plate(probe.point), on_plate(load.point), "displacement", "force")
        return Link(structure, path, point_size(load))

    return Fit(lambda: [structure], link)
