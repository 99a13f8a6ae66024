"""Closed forms for foundations, axial force, arcs, warping, Love's rod and coupled sections.

Their numbers are written out here, apart from the product's own sections.
"""

from math import pi, sqrt, tanh

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.verification.checks import Check, Group, closed_form
from spectral.verification.models import Model, Run, Tables
from spectral.verification.named_forms import FRAME_FRF, ROOTS

E, NU, DENSITY = 210e9, 0.3, 7850.0
G = E / (2 + 2 * NU)
STEEL = {"materials": {"steel": {"E": E, "nu": NU, "density": DENSITY}}}
UNLOADED: Tables = {"loads": [], "probes": []}
# The rail of the bundled case, and its bed.
RAIL_EI, RAIL_MASS, BED_STIFFNESS, BED_DAMPING = E * 3040e-8, DENSITY * 76.7e-4, 1e8, 2e4


def further_theory_groups() -> list[Group]:
    """One group for each theory."""
    groups = (_bedded_column, _rail, _ring, _love_rod, _vlasov_cantilever, _blade, _two_layers)
    return [group() for group in groups]


def _modes(model: Model, squares: Floats, count: int) -> Check:
    """The lowest natural frequencies against the `squares` of ω, in any order."""
    run = Run(model, {"type": "modes", "count": count, "shapes": False})
    hertz = np.sqrt(np.sort(squares, axis=None)[:count]) / (2 * pi)
    return run.check(f"modes 1-{count} (Hz)", hertz, ROOTS, "frequency")


def _responses(model: Model, hertz: Floats, probes: dict[str, Floats | Complexes]) -> list[Check]:
    """The frequency response of the model's first probes against their values (frequency,)."""
    run = Run(model, {"type": "frequency_response", "frequencies": hertz.tolist()})
    return [
        run.check(name, probes[name], FRAME_FRF, "response", i) for i, name in enumerate(probes)
    ]


def _bedded_column() -> Group:
    force, added, shear = -2e7, 40.0, 3e6
    bed = {"member": "rail", "dof": "uy", "stiffness": BED_STIFFNESS, "shear": shear}
    tables = UNLOADED | {"supports": {"left": "pinned", "right": "pinned"}, "foundations": [bed]}
    keys = {"theory": "euler", "axial_force": force, "added_mass": added}
    k = np.arange(1, 201) * pi / 12
    squares = (RAIL_EI * k**4 + (force + shear) * k**2 + BED_STIFFNESS) / (RAIL_MASS + added)
    return closed_form(
        "Pinned beam with added mass, in compression on a Pasternak foundation",
        "Sines, with m w^2 = EI k^4 + (P + shear) k^2 + stiffness. The lowest has four half-waves.",
        _modes(Model("rail_on_bed", tables, keys), squares, 100),
    )


def _rail() -> Group:
    hertz = np.geomspace(1, 5e3, 200)
    s = 2j * pi * hertz
    b = ((BED_STIFFNESS + BED_DAMPING * s + RAIL_MASS * s * s) / (4 * RAIL_EI)) ** 0.25
    model = Model("rail_on_bed", each_member={"theory": "euler"})
    return closed_form(
        "Endless rail on a damped Winkler foundation; FRF from 1 Hz to 5 kHz",
        "F / (8 EI b^3) under the load, with 4 EI b^4 = k + c s + m s^2.",
        *_responses(model, hertz, {"FRF, drive (m)": -1e3 / (8 * RAIL_EI * b**3)}),
    )


def _ring() -> Group:
    radius, diameter = 0.5, 0.04
    half = {"section": "wire", "material": "steel", "theory": "euler"}
    tables: Tables = {
        "sections": {"wire": {"shape": "circle", "diameter": diameter}},
        "nodes": {"a": [radius, 0], "b": [-radius, 0]},
        "members": [half | {"nodes": ["a", "b"], "through": [0, y]} for y in (radius, -radius)],
        "supports": {},
    }
    n, thinness = np.arange(60.0), (diameter / 4 / radius) ** 2
    total, product = (1 + n * n) * (1 + thinness * n * n), thinness * n * n * (n * n - 1) ** 2
    upper = (total + np.sqrt(total * total - 4 * product)) / 2
    roots = np.stack([product / upper, upper]) * E / (DENSITY * radius**2)
    return closed_form(
        "Free ring of two arcs, in its plane: three rigid-body modes, then pairs",
        "n waves round the ring, with x = density (w R)^2 / E and t = I / (A R^2): "
        "x^2 - (1 + n^2)(1 + t n^2) x + t n^2 (n^2 - 1)^2 = 0.",
        _modes(Model("arch", STEEL | UNLOADED | tables), np.hstack([roots, roots[:, 1:]]), 60),
    )


def _love_rod() -> Group:
    diameter, k = 0.08, (np.arange(40) + 0.5) * pi
    tables: Tables = {
        "sections": {"bar": {"shape": "circle", "diameter": diameter}},
        "nodes": {"a": [0, 0], "b": [1, 0]},
        "members": [{"nodes": ["a", "b"], "section": "bar", "material": "steel", "rod": "love"}],
        "supports": {"a": "clamped"},
    }
    squares = E / DENSITY * k * k / (1 + (NU * k * diameter) ** 2 / 8)
    return closed_form(
        "Clamped-free Love rod",
        "Quarter waves, with density w^2 (1 + (nu k r)^2) = E k^2 and the polar radius r.",
        _modes(Model("rod_echoes", STEEL | UNLOADED | tables), squares, len(k)),
    )


def _vlasov_cantilever() -> Group:
    torque, length, J, Cw = 10.0, 2.0, 1e-8, 1.5e-9
    section = {"A": 1.3e-3, "Iy": 4e-7, "Iz": 4.3e-6, "J": J, "Cw": Cw}
    probes = [
        {"name": "twist", "node": "tip", "dof": "rx"},
        {"name": "bimoment", "member": "beam", "at": 0, "quantity": "bimoment"},
    ]
    tables = STEEL | {"dofs": ["rx"], "sections": {"channel": section}, "probes": probes}
    b = sqrt(G * J / (E * Cw))
    expected: dict[str, Floats | Complexes] = {
        "static twist (rad)": np.array([torque / (G * J) * (length - tanh(b * length) / b)]),
        "root bimoment (N m^2)": np.array([torque * tanh(b * length) / b]),
    }
    return closed_form(
        "Vlasov cantilever under a torque at its tip",
        "T (L - tanh(bL) / b) / GJ and T tanh(bL) / b, with b^2 = GJ / E Cw.",
        *_responses(Model("warping_channel", tables), np.zeros(1), expected),
    )


def _blade() -> Group:
    length, shear, twisting, coupling, flapping = 2.5, 9e5, 4.2e3, 1.8e3, 6e3
    determinant = twisting * flapping - coupling**2
    flap = length / shear + length**3 / 3 * twisting / determinant
    expected: dict[str, Floats | Complexes] = {
        "static flap (m)": np.array([flap]),
        "static twist (rad)": np.array([length**2 / 2 * coupling / determinant]),
    }
    return closed_form(
        "Composite cantilever, given by 6 x 6 matrices, under a force at its tip",
        "The section's compliances, integrated along the blade.",
        *_responses(
            Model("composite_blade", {"materials": {"laminate": {}}}), np.zeros(1), expected
        ),
    )


def _two_layers() -> Group:
    stiffness, mass = np.array([1.8e9, 4.5e9, 2.8e8, 5.2e7, 1e8]), np.array([66, 426, 2.1, 360])

    def squares(k: float) -> Floats:
        # The amplitudes of the five strains, for cos kx in ux, rz and slab, and sin kx in uy.
        strains = [[-k, 0, 0, 0], [0, 0, 0, -k], [0, k, -1, 0], [0, 0, -k, 0], [-1, 0, 0.25, 1]]
        factor = np.sqrt(stiffness)[:, None] * strains / np.sqrt(mass)
        return np.asarray(np.linalg.svd(factor, compute_uv=False) ** 2)

    # With k = 0 there is no deflection, and the layers slide together as a rigid body.
    uniform = np.append(squares(0.0)[:2], 0.0)
    every = np.concatenate([uniform, *(squares(n * pi / 8) for n in range(1, 41))])
    tables: Tables = {
        "nodes": {"left": [0, 0], "joint": [2.9, 0], "right": [8, 0]},
        "members": [{"nodes": ["left", "joint"]}, {"nodes": ["joint", "right"]}],
        "supports": {"left": ["uy"], "right": ["uy"]},
    }
    return closed_form(
        "Two layers with slip, as a theory of the case's own: two members on rollers",
        "Sines and cosines, with an eigenproblem of order 4 for each wavelength.",
        _modes(Model("two_layer_beam", tables, {"theory": "layers"}), every, 40),
    )
