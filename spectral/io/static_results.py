"""A static result as an engineer reads it: named section forces, and their largest values."""

from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.io.labels import probe_units
from spectral.model.values import DOFS, force_unit, motion_unit
from spectral.output import Output

#: The names of a force's and a moment's components in global axes.
COMPONENTS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
_SECTION_FORCES = (
    "axial force N",
    "shear force Vy",
    "shear force Vz",
    "torque T",
    "bending moment My",
    "bending moment Mz",
)
#: A smaller share of the largest value of its kind is rounding.
ROUNDING = 1e-10


class SectionForce(NamedTuple):
    """The force on a local dof or a further `field`, with `values` (..., member, point)."""

    name: str
    field: str
    unit: str
    values: Floats


def lever_of(output: Output) -> float:
    """The length in m by which forces compare with moments: that of the longest member."""
    return largest(output["distance"]) if "distance" in output.variables else 1.0


def largest(values: Floats) -> float:
    """The largest size among values, of which some may be NaN."""
    return float(np.fmax.reduce(np.abs(values), axis=None, initial=0.0))


def without_rounding(forces: Floats, lever: float, axes: tuple[int, ...] | None = None) -> Floats:
    """`forces` (..., 6), with zeros for values that are only rounding.

    Each is compared with the largest along `axes`, with moments divided by `lever` (m).
    """
    sizes = np.abs(forces) / np.repeat([1.0, lever], 3)
    peak = np.fmax.reduce(sizes, axis=axes, keepdims=True, initial=0.0)
    return np.where(sizes <= ROUNDING * peak, 0.0, forces)


def section_forces(output: Output) -> list[SectionForce]:
    """Those section forces that are not zero everywhere. The axes of a sweep may lead."""
    if "section_force" not in output.variables:
        return []
    lever = lever_of(output)
    stored = without_rounding(np.asarray(output["section_force"]), lever, (-3, -2, -1))
    found = [
        SectionForce(name, dof, force_unit(dof), stored[..., index])
        for index, (name, dof) in enumerate(zip(_SECTION_FORCES, DOFS, strict=True))
    ]
    floor = ROUNDING * largest(stored / np.repeat([1.0, lever], 3))
    for index, field in enumerate(
        output["further_field"] if "further_force" in output.variables else ()
    ):
        values = np.asarray(output["further_force"][..., index])
        if largest(values) > floor:
            name = "bimoment B" if field == "warp" else f"force on {field}"
            found.append(SectionForce(name, str(field), field_unit(field, True), values))
    return [force for force in found if largest(force.values)]


def field_unit(field: str, of_force: bool) -> str:
    """The unit of a dof's or a field's motion, or of its force. "SI" is for a user's own field."""
    return force_unit(field) if of_force and motion_unit(field) != "SI" else motion_unit(field)


def all_motions(output: Output) -> Floats:
    """The motions (..., place, 6) of the nodes, and then of each member's points."""
    motions = [np.asarray(output["node_displacement"])]
    if "displacement" in output.variables:
        motions.append(np.asarray(output["displacement"]).reshape(*motions[0].shape[:-2], -1, 6))
    return np.concatenate(motions, axis=-2)


def place_of_largest(values: Floats) -> int:
    """The flat index of the largest size: the first, of those that differ only by rounding."""
    return int(np.argmax(np.abs(values) >= (1 - 10 * ROUNDING) * largest(values)))


def member_place(output: Output, index: int) -> str:
    """Such as "a-b at 1.5 m", from a flat index along (member, point)."""
    member, point = divmod(index, output["distance"].shape[1])
    return f"{output['member'][member]} at {output['distance'][member, point]:.4g} m"


def motion_place(output: Output, index: int) -> str:
    """The node or the place in a member that a row of `all_motions` belongs to."""
    nodes = output["node"]
    return (
        f"node {nodes[index]}" if index < len(nodes) else member_place(output, index - len(nodes))
    )


def swept_values(output: Output) -> list[tuple[str, str, Floats]]:
    """The name, the unit and the values on a sweep's grid of each quantity that a sweep shows.

    Those are the probes, signed, and the magnitudes of the largest deflection and section forces.
    """
    series: list[tuple[str, str, Floats]] = []
    if "response" in output.variables:
        columns = np.moveaxis(np.asarray(output["response"]), -1, 0)
        series += zip(map(str, output["probe"]), probe_units(output), columns, strict=True)
    if "node_displacement" in output.variables:
        sizes = np.linalg.norm(all_motions(output)[..., :3], axis=-1)
        series.append(("largest deflection", "m", np.fmax.reduce(sizes, axis=-1)))
    for name, _, unit, values in section_forces(output):
        series.append((f"largest {name}", unit, np.fmax.reduce(abs(values), axis=(-2, -1))))
    return series
