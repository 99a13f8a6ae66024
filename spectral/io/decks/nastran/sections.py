"""From a Nastran material and cross-section to those of a case, and to a member's theory."""

from math import isclose
from typing import Any, NamedTuple

import numpy as np

from spectral.io.decks.deck import Entry
from spectral.io.decks.nastran.bulk import Bulk
from spectral.io.decks.nastran.card import Card
from spectral.io.decks.nastran.library import Profile
from spectral.io.decks.nastran.properties import Station
from spectral.model.sections import SHAPE_KEYS
from spectral.sections.shapes import SHAPES

# The shear coefficient that stands for no shear deformation, where only the other plane has any.
_RIGID_SHEAR = 1e9


class Material(NamedTuple):
    """A material's `name` in the case, with its moduli in Pa, either of which may be 0."""

    name: str
    E: float
    G: float
    density: float
    loss_factor: float


def read_material(bulk: Bulk, card: Card) -> Material:
    """A MAT1, which is added to the deck. Poisson's ratio only stands in for a blank modulus."""
    card.ends_at(12)
    stress = bulk.force / bulk.length**2
    E, G, nu = (
        card.non_negative(1, "E") * stress,
        card.non_negative(2, "G") * stress,
        card.real(3, "NU", 0.0),
    )
    if not (E or G):
        raise card.fault("needs E or G")
    if takes_nu := bool(card.text(3) and not (card.text(1) and card.text(2))):
        if nu <= -1:
            raise card.fault(f"NU is {nu:g}, and must be above -1")
        E, G = E or 2 * (1 + nu) * G, G or E / (2 * (1 + nu))
    density = card.non_negative(4, "RHO") * bulk.mass / bulk.length**3
    loss = card.non_negative(7, "GE") + bulk.parameter("G", 0.0)
    name = f"mat_{card.integer(0, 'MID')}"
    # With Poisson's ratio, G follows a case's own E.
    shear = {"nu": nu} if takes_nu and E and nu <= 0.5 else {"G": G or None}
    table = {"E": E or None, **shear, "density": density, "loss_factor": loss or None}
    bulk.deck.put("materials", name, table, card)
    return Material(name, E, G, density, loss)


def shape_with_overrides(profile: Profile) -> Entry:
    """A section's keys: its shape, if it has one, and those properties that differ from it."""
    given = {key: getattr(profile, key) for key in ("A", "Iy", "Iz", "Iyz", "J")}
    if not profile.shape:
        return {key: value for key, value in given.items() if value}
    name = profile.shape["shape"].lower()
    own = SHAPES[name](0.0, *(profile.shape[key] for key in SHAPE_KEYS[name]))
    differing = {key for key, value in given.items() if not isclose(value, getattr(own, key))}
    if name == "angle" and differing & {"Iy", "Iz", "Iyz"}:
        differing |= {"Iy", "Iz", "Iyz"}
    table = profile.shape | {key: value for key, value in given.items() if key in differing}
    return table | ({"mass_offset": (0.0, 0.0)} if own.offset_y or own.offset_z else {})


def shear_keys(profile: Profile) -> Entry:
    """The keys of a section's shear coefficients, if it has any."""
    if not any(profile.shear):
        return {}
    y, z = (factor or _RIGID_SHEAR for factor in profile.shear)
    return (
        {"shear_coefficient": y} if y == z else {"shear_coefficient_y": y, "shear_coefficient_z": z}
    )


def beam_keys(station: Station, material: Material, twists: bool) -> tuple[Entry, Entry]:
    """The keys of a section and of its members, with the theory of Nastran's own elements.

    Neither element has rotary inertia in bending. One that `twists` has torsional inertia.
    """
    profile, (name, E, G, density, _) = station.profile, material
    shears = bool(E and G and profile.A and any(profile.shear))
    stiffness = {"stretching": E * profile.A, "torsion": G * profile.J}
    stiffness |= {"bending_xy": E * profile.Iz, "bending_xz": E * profile.Iy}
    slack = [word for word, value in stiffness.items() if not value]
    member: dict[str, Any] = {"material": name, "theory": "timoshenko" if shears else "euler"}
    eccentric = any(profile.centroid or ()) or (station.added_mass and any(station.added_at))
    if eccentric or station.added_inertia:
        member |= {"theory": "timoshenko" if shears else "rayleigh", "neglect": slack or None}
        return profile.shape | _matrices(station, material), member
    inertias = ["rotary_inertia"] * shears + ["torsional_inertia"] * (not twists)
    if "torsion" in slack or not density:
        inertias = inertias[:shears] * bool(density)
    member |= {"neglect": inertias + slack or None, "added_mass": station.added_mass or None}
    if profile.A:
        return shape_with_overrides(profile) | (shear_keys(profile) if shears else {}), member
    keys = zip(("GJ", "EIz", "EIy"), list(stiffness.values())[1:], strict=True)
    section = {key: value for key, value in keys if value} | {"mass": 0.0}
    return section | {"EIyz": E * profile.Iyz or None}, member


def _matrices(station: Station, material: Material) -> Entry:
    """The 6 × 6 matrices of a section whose neutral axis or masses lie off the shear centre."""
    profile, (_, E, G, density, _) = station.profile, material

    def carried(y: float, z: float) -> Any:
        """The translations (3, 6) of a point of the section."""
        return np.array([[1, 0, 0, 0, z, -y], [0, 1, 0, -z, 0, 0], [0, 0, 1, y, 0, 0]])

    shear = [(factor or _RIGID_SHEAR) * G * profile.A for factor in profile.shear]
    # A stiffness of 0 is neglected by the member, so any value can stand in for it.
    diagonal = [each or 1.0 for each in (*shear, G * profile.J, E * profile.Iy, E * profile.Iz)]
    K = np.diag([0.0, *diagonal])
    K[4, 5] = K[5, 4] = -E * profile.Iyz
    centroid, added = carried(*profile.centroid or (0, 0)), carried(*station.added_at)
    K += E * profile.A * np.outer(centroid[0], centroid[0])
    M = density * profile.A * centroid.T @ centroid + station.added_mass * added.T @ added
    M[3, 3] += density * (profile.Iy + profile.Iz) + station.added_inertia
    return {"stiffness_matrix": K.tolist(), "mass_matrix": M.tolist()}
