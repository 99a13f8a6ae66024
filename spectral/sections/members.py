"""From members' sections, materials and theories to their stiffness and inertia."""

from collections.abc import Sequence
from math import inf, nan
from operator import itemgetter

import numpy as np

from spectral.arrays import Floats
from spectral.model import Case, Member, Section
from spectral.model.case_tables import rayleigh_of
from spectral.model.catalogue import rolled_section
from spectral.model.sections import GEOMETRY_KEYS, SHAPE_KEYS, STIFFNESS_KEYS, turn_of
from spectral.model.values import DOFS
from spectral.sections.properties import (
    COLUMNS,
    DAMPING_COLUMNS,
    Damping,
    Properties,
    columns_of,
    rows_of,
)
from spectral.sections.shapes import SHAPES, Geometry
from spectral.sections.warping import sectorial_coordinate

_SIZES = dict.fromkeys(key for keys in SHAPE_KEYS.values() for key in keys)
_NUMBERS = (*_SIZES, *GEOMETRY_KEYS, *(key for key in STIFFNESS_KEYS if key != "mass_offset"))
_numbers_of = itemgetter(*_NUMBERS)
# What a member of a user's own theory has in the place of a section.
_NO_SECTION = Section.model_construct()
STIFFNESS_DIAGONAL = ("EA", "kGAy", "kGAz", "GJ", "EIy", "EIz")


def _given(value: Floats, otherwise: Floats | float) -> Floats:
    return np.where(np.isnan(value), otherwise, value)


def _number_table(sections: Sequence[Section]) -> Floats:
    """The sections' numbers (section, key), with NaN for those not given."""
    table = np.full((len(_NUMBERS), len(sections)), nan)
    columns = zip(*map(_numbers_of, map(vars, sections)), strict=True)
    for into, column in zip(table, columns, strict=False):
        # Most keys are given in no section, and None is slow to convert.
        if column.count(None) < len(column):
            into[:] = column
    return table.T


def material_damping(case: Case, name: str | None) -> Damping:
    """The damping of what is made of a material, or of none. The whole model's α and β add to the
    material's own."""
    whole = rayleigh_of(case)
    if name is None:
        return Damping(0.0, whole.alpha, whole.beta)
    material = case.materials[name]
    own = material.rayleigh
    alpha, beta = (own.alpha, own.beta) if own else (0.0, 0.0)
    prony = tuple((term.weight, term.time) for term in material.prony if term.weight)
    return Damping(material.loss_factor, whole.alpha + alpha, whole.beta + beta, prony)


def prony_terms(case: Case) -> int:
    """The most Prony terms of any material, for which every damping row of the case has room."""
    return max((len(material.prony) for material in case.materials.values()), default=0)


def member_properties(case: Case, member: Member, fraction: float = 0.0) -> Properties:
    """One member's properties, `fraction` of the way along it if it tapers."""
    return rows_of(property_table(case, [member], fraction))[0]


@np.errstate(all="ignore")
def property_table(
    case: Case,
    members: Sequence[Member],
    fraction: Floats | float = 0.0,
    beam_theory: str | None = None,
) -> Floats:
    """The `Properties` (member, column) of `members`, a `fraction` of the way along any taper.

    They have the terms that `beam_theory` keeps, which by default is each member's own.
    """
    sections = [case.sections.get(member.section_names[0], _NO_SECTION) for member in members]
    numbers = _number_table(sections)
    if tapered := [row for row, member in enumerate(members) if isinstance(member.section, tuple)]:
        last = _number_table([case.sections[members[row].section[1]] for row in tapered])
        numbers[tapered] += np.broadcast_to(fraction, len(members))[tapered, None] * (
            last - numbers[tapered]
        )
    given = dict(zip(_NUMBERS, numbers.T, strict=True))
    young, shear, density, nu, *damping = _materials(case, members)
    shape = _geometry(sections, given, nu)

    # A massless member needs no inertia stated, and a shaft that only twists needs no mass.
    mass = _given(_given(given["mass"], density * shape.A), 0.0)
    offset_y, offset_z = shape.offset_y, shape.offset_z
    offset_squared, moment = offset_y**2 + offset_z**2, shape.Iy + shape.Iz
    radius_squared = _given(moment / shape.A, (given["EIy"] + given["EIz"]) / given["EA"])
    from_inertia = np.maximum(0, given["polar_inertia"] / mass - offset_squared)
    theory = np.array([beam_theory or member.theory for member in members], dtype=str)
    shears, turns = theory == "timoshenko", (theory == "timoshenko") | (theory == "rayleigh")
    twists = np.ones(len(members), dtype=bool)
    for row, member in enumerate(() if beam_theory else members):
        if member.neglect:
            turns[row] &= "rotary_inertia" not in member.neglect
            twists[row] = "torsional_inertia" not in member.neglect
    columns = {
        "EA": young * shape.A,
        "EIy": young * shape.Iy,
        "EIz": young * shape.Iz,
        "EIyz": _given(young * shape.Iyz, 0.0),
        "GJ": shear * shape.J,
        "kGAy": shape.shear_coefficient_y * shear * shape.A,
        "kGAz": shape.shear_coefficient_z * shear * shape.A,
        "mass": mass,
        "polar_inertia": _given(density * moment, 0.0) + mass * offset_squared,
        "rotary_inertia_y": _given(density * shape.Iy, 0.0),
        "rotary_inertia_z": _given(density * shape.Iz, 0.0),
        "rotary_inertia_yz": _given(density * shape.Iyz, 0.0),
        "ECw": young * shape.Cw,
    }
    columns = {name: _given(given[name], values) for name, values in columns.items()}
    for axis in "yz":
        columns["kGA" + axis][~shears], columns["rotary_inertia_" + axis][~turns] = inf, 0.0
    columns["rotary_inertia_yz"][~turns] = 0.0
    columns["polar_inertia"][~twists] = (mass * offset_squared)[~twists]
    columns |= {
        "offset_y": offset_y,
        "offset_z": offset_z,
        "warping_inertia": _given(density * shape.Cw, 0.0) * (theory != "euler") * twists,
        "gyration_radius": np.sqrt(
            np.where(np.isfinite(from_inertia), from_inertia, radius_squared)
        ),
        "E": young,
        "nu": nu,
    }
    table = np.stack([columns[name] for name in COLUMNS[: DAMPING_COLUMNS.start]] + damping, axis=1)

    for row, (member, section) in enumerate(zip(members, sections, strict=True)):
        if own := case.theories.get(member.theory):
            _fill_from_mass(table[row], own.fields, own.mass)
        elif section.stiffness_matrix and section.mass_matrix:
            for name, entry in zip(
                STIFFNESS_DIAGONAL, np.diagonal(section.stiffness_matrix), strict=True
            ):
                columns_of(table[row])[name][...] = entry
            _fill_from_mass(table[row], DOFS, section.mass_matrix)
    return table


def _materials(case: Case, members: Sequence[Member]) -> Floats:
    """E, G, the density, ν, and then the `Damping`, each (member,). NaN where not given."""
    terms = prony_terms(case)
    rows: dict[str | None, tuple[float | None, ...]] = {
        None: (nan,) * 4 + material_damping(case, None).row(terms)
    }
    for name in {member.material for member in members} - {None}:
        given = case.materials[name or ""]
        elastic = (given.E, given.shear_modulus, given.density, given.poisson_ratio)
        rows[name] = elastic + material_damping(case, name).row(terms)
    number = {name: row for row, name in enumerate(rows)}
    return np.array(list(rows.values()), float)[[number[each.material] for each in members]].T


@np.errstate(all="ignore")
def section_geometry(section: Section) -> dict[str, float]:
    """One section's `Geometry` by name, with NaN for what it lacks or what needs a material."""
    given = dict(zip(_NUMBERS, _number_table([section]).T, strict=True))
    found = _geometry([section], given, np.array([nan]))
    return {name: float(column[0]) for name, column in found._asdict().items()}


def _geometry(sections: list[Section], given: dict[str, Floats], nu: Floats) -> Geometry:
    """The geometry of the sections' shapes in their members' axes, as arrays (section,).

    A rolled section's tabulated numbers prevail over its shape's, and `given` ones over both.
    """
    table = np.full((len(Geometry._fields), len(sections)), nan)
    table[[Geometry._fields.index(name) for name in ("offset_y", "offset_z", "Iyz")]] = 0.0
    shapes = np.array([section.shape or "" for section in sections], dtype=str)
    for shape in SHAPES.keys() & set(shapes.tolist()):
        rows = shapes == shape
        found = SHAPES[shape](nu[rows], *(given[key][rows] for key in SHAPE_KEYS[shape]))
        for column, values in zip(table, found, strict=True):
            column[rows] = values
    for row, section in enumerate(sections):
        if section.designation and (rolled := rolled_section(section.designation)):
            for name, value in rolled.properties.items():
                table[Geometry._fields.index(name), row] = value
    for name, column in zip(Geometry._fields, table, strict=True):
        # One plane's own shear coefficient prevails over that for both.
        for key in (name.removesuffix("_y").removesuffix("_z"), name):
            if key in given:
                column[:] = _given(given[key], column)
    geometry = Geometry._make(table)
    for row, section in enumerate(sections):
        if section.mass_offset:
            geometry.offset_y[row], geometry.offset_z[row] = section.mass_offset
        if section.rotation:
            table[:, row] = _turned(Geometry._make(table[:, row]), turn_of(section))
    return geometry


def _turned(own: Geometry, turn: complex) -> Geometry:
    """One section's geometry after a `turn` of 1, i, −1 or −i in the plane y + iz."""
    offset = turn * (own.offset_y + 1j * own.offset_z)
    own = own._replace(offset_y=offset.real + 0.0, offset_z=offset.imag + 0.0)
    if not turn.imag:
        return own
    return own._replace(
        Iy=own.Iz,
        Iz=own.Iy,
        Iyz=0.0 - own.Iyz,
        shear_coefficient_y=own.shear_coefficient_z,
        shear_coefficient_z=own.shear_coefficient_y,
    )


def _fill_from_mass(row: Floats, fields: Sequence[str], matrix: Sequence[Sequence[float]]) -> None:
    """Give a `row` of a table the inertia that a mass `matrix` on these `fields` has."""

    def entry(first: str, second: str | None = None) -> float:
        present = first in fields and (second or first) in fields
        return matrix[fields.index(first)][fields.index(second or first)] if present else 0.0

    column, mass = columns_of(row), max(entry("uy"), entry("uz")) or entry("ux")
    y, z = (entry("uz", "rx") / mass, -entry("uy", "rx") / mass) if mass else (0.0, 0.0)
    by_stiffness = float((column["EIy"] + column["EIz"]) / column["EA"])
    squared_radius = entry("rx") / mass - y * y - z * z if mass else by_stiffness
    inertia = {
        "mass": mass,
        "polar_inertia": entry("rx"),
        "rotary_inertia_y": entry("ry"),
        "rotary_inertia_z": entry("rz"),
        "offset_y": y,
        "offset_z": z,
        "gyration_radius": abs(squared_radius) ** 0.5,
    }
    for name, value in inertia.items():
        column[name][...] = value


def sectorial_at(case: Case, member: Member, fraction: float, y: float, z: float) -> float:
    """The sectorial coordinate (m²) of the fibre [y, z] m from the centroid of a member's shape."""
    first, last = (case.sections[name] for name in member.section_names)
    assert first.shape is not None  # the case is checked
    ends = ((getattr(first, key), getattr(last, key)) for key in SHAPE_KEYS[first.shape])
    sizes = [start + fraction * (end - start) for start, end in ends]
    shape = SHAPES[first.shape](0.0, *sizes)
    fibre = complex(y, z) / turn_of(first) + shape.offset_y + 1j * shape.offset_z
    return sectorial_coordinate(first.shape, sizes, fibre.real, fibre.imag)
