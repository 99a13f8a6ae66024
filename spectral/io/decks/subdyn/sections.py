"""SubDyn's three kinds of beam section, as the sections and materials of a case.

SubDyn's element has z along it. Its y is the member's local y, and its x is minus local z.
"""

from math import isclose

from spectral.io.decks.deck import Deck, Entry
from spectral.io.decks.subdyn.tables import Row


def add_beam_section(deck: Deck, table: str, row: Row, shears: bool) -> tuple[str, str]:
    """Add a row of a table of properties to the deck, and name its section and its material."""
    E, G, density = row.reals(1, "YoungE ShearG MatDens")
    if min(E, G) <= 0 or density < 0:
        raise row.fault("YoungE and ShearG must be above 0, and MatDens must not be negative")
    material = {"E": E, "G": G, "density": density}
    known = deck.tables.get("materials", {})
    name = next((key for key in known if known[key] == material), f"mat_{len(known) + 1}")
    deck.put("materials", name, material, row)
    if table == "circular":
        section = _circular(row, E / (2 * G) - 1, shears)
    else:
        section = _rectangular(row) if table == "rectangular" else _arbitrary(row, shears)
    deck.put("sections", key := f"{table}_{row.integer(0, 'PropSetID')}", section, row)
    return key, name


def _circular(row: Row, nu: float, shears: bool) -> Entry:
    diameter, wall = row.reals(4, "XsecD XsecT")
    if diameter <= 0 or wall > diameter / 2:
        raise row.fault("XsecD must be above 0, and XsecT at most half of it")
    section: Entry = {"shape": "circle", "diameter": diameter}
    inner = 0.0
    if 0 < wall < diameter / 2:
        section |= {"shape": "tube", "thickness": wall}
        inner = (1 - 2 * wall / diameter) ** 2
    # SubDyn's shear coefficient of a hollow circle, with `inner` the squared ratio of its
    # diameters.
    hollow = 4 * inner * (5 + 10 * nu + 4 * nu * nu) / (1 + inner) ** 2
    shear = 6 * (1 + nu) ** 2 / (7 + 14 * nu + 8 * nu * nu + hollow)
    return section | {"shear_coefficient": shear if shears else None}


def _rectangular(row: Row) -> Entry:
    width, height, wall = row.reals(4, "XsecSa XsecSb XsecT")
    if min(width, height) <= 0:
        raise row.fault("XsecSa and XsecSb must be above 0")
    if 0 < wall < min(width, height) / 2:
        return {"shape": "box", "width": width, "height": height, "thickness": wall}
    return {"shape": "rectangle", "width": width, "height": height}


def _arbitrary(row: Row, shears: bool) -> Entry:
    E, G, density = row.reals(1, "YoungE ShearG MatDens")
    A, along_z, along_y, Iz, Iy, polar = row.reals(
        4, "XsecA XsecAsx XsecAsy XsecJxx XsecJyy XsecJ0"
    )
    J = row.real(10, "XsecJt", polar)  # older layouts twist with the polar moment
    if min(A, Iz, Iy, J, *[along_y, along_z] * shears) <= 0:
        raise row.fault("the areas and the moments must be above 0")
    if isclose(polar, Iy + Iz, rel_tol=1e-9):
        factors = {"shear_coefficient_y": along_y / A, "shear_coefficient_z": along_z / A}
        return {"A": A, "Iy": Iy, "Iz": Iz, "J": J} | (factors if shears else {})
    section = {"EA": E * A, "EIy": E * Iy, "EIz": E * Iz, "GJ": G * J}
    section |= {"kGAy": G * along_y, "kGAz": G * along_z} if shears else {}
    section |= {"mass": density * A, "polar_inertia": density * polar}
    return section | {"rotary_inertia_y": density * Iy, "rotary_inertia_z": density * Iz}
