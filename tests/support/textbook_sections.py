"""A member's stiffnesses and inertias from plain tables, by the formulas that the manual names.

Areas and moments are sums over rectangles. Shear coefficients are Cowper's, and thin walls are
taken on their mid-lines. Sizes may be arrays, for the places along a taper.
"""

import numpy as np
from numpy.polynomial import Polynomial

#: What a section by stiffness may leave out.
NO_INERTIA = dict.fromkeys(("mass", "polar_inertia", "rotary_inertia_y", "rotary_inertia_z"), 0.0)


def _rectangles(*parts):
    """A, Iy, Iz and the centroid's z, of rectangles (width, height, y, z), balanced in y."""
    area = sum(b * h for b, h, _, _ in parts)
    centre = sum(b * h * z for b, h, _, z in parts) / area
    about_y = sum(b * h * (b * b / 12 + (z - centre) ** 2) for b, h, _, z in parts)
    about_z = sum(b * h * (h * h / 12 + y * y) for b, h, y, _ in parts)
    return {"A": area, "Iy": about_y, "Iz": about_z, "centre": centre}


def _rectangle(nu, width, height):
    n, (b, a) = np.arange(1999.0, 0, -2), np.sort([width, height], axis=0)
    series = np.tanh(np.multiply.outer(a / b, n * np.pi / 2)) @ n**-5
    shear = 10 * (1 + nu) / (12 + 11 * nu)
    torsion = a * b**3 * (1 / 3 - 64 * b / (np.pi**5 * a) * series)
    return _rectangles((width, height, 0, 0)) | {"J": torsion, "ky": shear, "kz": shear}


def _tube(nu, diameter, thickness):
    bore = diameter - 2 * thickness
    moment, m = np.pi * (diameter**4 - bore**4) / 64, bore / diameter
    shear = 6 * (1 + nu) * (1 + m * m) ** 2
    shear /= (7 + 6 * nu) * (1 + m * m) ** 2 + (20 + 12 * nu) * m * m
    area = np.pi * (diameter**2 - bore**2) / 4
    return {"A": area, "Iy": moment, "Iz": moment, "J": 2 * moment, "ky": shear, "kz": shear}


def _circle(nu, diameter):
    return _tube(nu, diameter, diameter / 2)


def _cowpers_box(nu, breadth, depth, flange, web):
    m, n = breadth * flange / (depth * web), breadth / depth
    below = 12 + 72 * m + 150 * m**2 + 90 * m**3 + nu * (11 + 66 * m + 135 * m**2 + 90 * m**3)
    return 10 * (1 + nu) * (1 + 3 * m) ** 2 / (below + 10 * n**2 * ((3 + nu) * m + 3 * m**2))


def _box(nu, width, height, thickness):
    t, b, h = thickness, width - thickness, height - thickness
    walls = [(width, t, side * h / 2, 0) for side in (1, -1)]
    walls += [(t, h - t, 0, side * b / 2) for side in (1, -1)]
    shear = {"ky": _cowpers_box(nu, b, h, t, t), "kz": _cowpers_box(nu, h, b, t, t)}
    return _rectangles(*walls) | shear | {"J": 4 * (b * h) ** 2 / (2 * (b + h) / t)}


def _channel(nu, width, height, flange_thickness, web_thickness):
    """z is measured from the web's mid-line."""
    tf, tw = flange_thickness, web_thickness
    b, h = width - tw / 2, height - tf
    flanges = [(width, tf, side * h / 2, (width - tw) / 2) for side in (1, -1)]
    found = _rectangles((tw, h - tf, 0, 0), *flanges)
    behind = b / (2 + h * tw / (3 * b * tf))

    def over(length, function):
        return function.integ()(length)

    def along_flanges(b, h, tf, tw):
        """κA is the square of the shear flow's resultant, over twice its energy."""
        s, centre = Polynomial([0, 1]), b * b * tf / (2 * b * tf + h * tw)
        flange, half_web = (tf * (b - centre - s)).integ(), tw * centre * s
        energy = over(b, flange**2) / tf + over(h / 2, half_web**2) / tw
        return 2 * over(b, flange) ** 2 / energy

    # The sectorial coordinate is linear along each wall.
    heel, tip = behind * h / 2, (behind - b) * h / 2
    return found | {
        "J": (2 * b * tf**3 + h * tw**3) / 3,
        "Cw": (2 * b * tf * (heel**2 + heel * tip + tip**2) + h * tw * heel**2) / 3,
        "ky": _cowpers_box(nu, 2 * b, h, tf, tw),
        "kz": np.vectorize(along_flanges)(b, h, tf, tw) / found["A"],
        "offset": found["centre"] + behind,
        "shear_centre": -behind,
    }


SHAPES = {"rectangle": _rectangle, "circle": _circle, "tube": _tube, "box": _box}
SHAPES["channel"] = _channel


def geometry(section, nu):
    """A, Iy, Iz, J, and the shear coefficients ky and kz, as far as the section says."""
    if "shape" in section:
        return SHAPES[section["shape"]](nu, **{k: v for k, v in section.items() if k != "shape"})
    shear = section.get("shear_coefficient", 0.0)
    return {"Iy": 0.0, "Iz": 0.0, "J": 0.0, "ky": shear, "kz": shear} | section


def by_stiffness(tables, member, fraction=0.0):
    """A member's section as if it were given by its stiffness, a `fraction` along any taper."""
    first, last = (tables["sections"][name] for name in np.broadcast_to(member["section"], 2))
    if not first.keys() & {"shape", "A"}:
        return NO_INERTIA | first
    section = {k: v if v == last[k] else v + fraction * (last[k] - v) for k, v in first.items()}
    material = tables["materials"][member["material"]]
    E, nu, density = material["E"], material.get("nu", 0.0), material["density"]
    G, shape = E / (2 + 2 * nu), geometry(section, nu)
    area, offset = shape["A"], shape.get("offset", 0.0)
    return {
        "EA": E * area,
        "kGAy": shape["ky"] * G * area,
        "kGAz": shape["kz"] * G * area,
        "GJ": G * shape["J"],
        "EIy": E * shape["Iy"],
        "EIz": E * shape["Iz"],
        "ECw": E * shape.get("Cw", 0.0),
        "mass": density * area,
        "polar_inertia": density * (shape["Iy"] + shape["Iz"] + area * offset**2),
        "rotary_inertia_y": density * shape["Iy"],
        "rotary_inertia_z": density * shape["Iz"],
        "warping_inertia": density * shape.get("Cw", 0.0),
        "mass_offset": (0.0, offset),
    }


def for_theory(tables, member, fraction=0.0):
    """The same, with no shear flexibility or rotary inertia that the member's theory leaves out."""
    section, theory = by_stiffness(tables, member, fraction), member.get("theory", "timoshenko")
    if theory != "timoshenko":
        section |= {"kGAy": np.inf, "kGAz": np.inf}
    if theory == "euler":
        section |= {"rotary_inertia_y": 0.0, "rotary_inertia_z": 0.0}
    return {"mass_offset": (0.0, 0.0)} | section
