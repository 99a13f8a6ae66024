"""Closed forms for buckling and preload."""

from math import pi

import numpy as np

from spectral.verification.checks import Group, closed_form
from spectral.verification.models import Model, Run, Tables
from spectral.verification.named_forms import FRAME_FRF, ROOTS

EA, EI, MASS, LENGTH, GRAVITY = 3e9, 4e7, 120.0, 40.0, 9.81
# The accuracy to which a force that varies along a member is refined.
VARYING_FORCE = 1e-6
# A load factor is the square of a root, and so has twice its error.
LOAD_FACTORS = 2 * ROOTS


def preload_groups() -> list[Group]:
    """One group for each model."""
    return [_mast(), _preloaded_beam()]


def _column(supports: Tables, loads: list[Tables]) -> Model:
    member = {"name": "column", "nodes": ["foot", "top"], "section": "tube", "theory": "euler"}
    tables: Tables = {
        "dofs": ["ux", "uy", "rz"],
        "sections": {"tube": {"EA": EA, "EIz": EI, "mass": MASS}},
        "nodes": {"foot": [0, 0], "top": [0, LENGTH]},
        "members": [member],
        "supports": supports,
        "loads": loads,
        "probes": [{"name": "middle", "member": "column", "at": LENGTH / 2, "dof": "ux"}],
    }
    return Model("cantilever", tables)


def _mast() -> Group:
    from scipy.optimize import brentq
    from scipy.special import jv

    starts = 1.2 + pi * np.arange(4)
    zeros = np.array([brentq(lambda z: jv(-1 / 3, z), start, start + 1.5) for start in starts])
    factors = 9 / 4 * zeros**2 * EI / (MASS * GRAVITY * LENGTH**3)

    model = _column({"foot": "clamped"}, [{"gravity": [0, -GRAVITY], "load_case": "weight"}])
    run = Run(model, {"type": "buckling", "preload": "weight", "count": 4, "shapes": False})
    return closed_form(
        "Greenhill's mast, which buckles under its own weight",
        "m g L^3 / EI = 9 z^2 / 4, for the zeros z of the Bessel function of order -1/3.",
        run.check("load factors 1-4", factors, VARYING_FORCE, "load_factor"),
    )


def _preloaded_beam() -> Group:
    k, share = np.arange(1, 51) * pi / LENGTH, 0.8
    force = share * EI * k[0] ** 2
    loads: list[Tables] = [
        {"node": "top", "dof": "uy", "amplitude": -force, "load_case": "push"},
        {"member": "column", "at": LENGTH / 2, "dof": "ux"},
    ]
    model, pushed = _column({"foot": "pinned", "top": ["ux"]}, loads), {"preload": "push"}
    u = pi / 2 * share**0.5
    sway = np.array([LENGTH**3 / (16 * EI) * (np.tan(u) - u) / u**3])
    bending = np.sqrt((EI * k**4 - force * k**2) / MASS)
    stretching = (k - k[0] / 2) * np.sqrt(EA / MASS)
    hertz = np.sort(np.append(bending, stretching))[: len(k)] / (2 * pi)
    lowest = pushed | {"count": len(k), "shapes": False}
    buckling, modes = (Run(model, lowest | {"type": kind}) for kind in ("buckling", "modes"))
    static = Run(model, pushed | {"type": "static"})
    return closed_form(
        "Pinned beam, preloaded to 80 % of Euler's load",
        "Sines, with P = EI k^2 at buckling and m w^2 = EI k^4 - P k^2, and quarter waves along "
        "it. A force at the middle moves it by F L^3 (tan u - u) / (16 EI u^3), with "
        "4 EI u^2 = P L^2.",
        buckling.check("load factors 1-50", EI * k**2 / force, LOAD_FACTORS, "load_factor"),
        modes.check("modes 1-50 (Hz)", hertz, ROOTS, "frequency"),
        static.check("static deflection (m)", sway, FRAME_FRF, "response"),
    )
