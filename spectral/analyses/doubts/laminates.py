"""Doubts about what a plate is made of: orthotropic materials, laminates and thick panels."""

from collections.abc import Iterator, Sequence
from math import dist, inf

import numpy as np

from spectral.arrays import Floats
from spectral.gauss_points import gauss_rule
from spectral.model import Case, Material, Plate, Ply
from spectral.model.faults import key_path
from spectral.model.materials import TRANSVERSE
from spectral.sections.laminate import laminates, ply_moduli
from spectral.warning_names import named

# Along the fibres or the grain, Poisson's major ratio lies between these.
_MAJOR_RATIO = (0.15, 0.7)
# Moduli that are so many times apart show which way the fibres run.
_ALIGNED = 4.0
# Wood's moduli span a factor of 200, and a honeycomb's some thousands.
_WIDEST_SPAN = 2e4
# Usual cross-ply laminates are up to 1.4 times too stiff in shear with κ = 5/6.
_TOO_STIFF = 1.5
# A strip whose thickness is this share of its width carries twisting waves 18 % too fast.
_NARROW = 1 / 3


def laminate_doubts(case: Case) -> Iterator[str]:
    """Constants that look swapped or in other units, soft cores, and probes beside point loads."""
    if (plate := case.plate) is None:
        return
    for name in dict.fromkeys(ply.material for ply in plate.plies):
        if case.materials[name].is_orthotropic:
            yield from _constant_doubts(name, case.materials[name])
    if plate.theory == "mindlin":
        if plate.shear_coefficient > 1:
            yield named(
                "implausible_value",
                f"plate.shear_coefficient: {plate.shear_coefficient:g} is over 1, which no plate "
                "has. It multiplies the shear stiffness, and is 5/6 for one material, not 6/5.",
            )
        yield from _soft_cores(case, plate)
        yield from _probes_beside_loads(case, plate)


def _constant_doubts(name: str, material: Material) -> Iterator[str]:
    Ex, Ey, nu = material.Ex or 0.0, material.Ey or 0.0, material.nu_xy or 0.0
    other, swapped = nu * Ey / Ex, nu * Ex / Ey  # nu_yx, and nu_xy if that is what was given
    low, high = _MAJOR_RATIO
    too_small = Ex > _ALIGNED * Ey and nu < low / 2 and low < swapped < high
    too_large = Ey > _ALIGNED * Ex and nu > low and other > high
    if too_small or too_large:
        yield named(
            "poisson_swapped",
            f"{key_path(('materials', name, 'nu_xy'))}: {nu:g} looks like nu_yx. nu_xy is "
            f"the contraction along y under a stress along x, and would then be {swapped:.3g}.",
        )
    moduli = {key: getattr(material, key) for key in ("Ex", "Ey", "Gxy", *TRANSVERSE)}
    largest = max(filter(None, moduli.values()))
    for key, modulus in moduli.items():
        if modulus and modulus * _WIDEST_SPAN < largest:
            yield named(
                "implausible_value",
                f"{key_path(('materials', name, key))}: {modulus:g} Pa is far too soft "
                f"beside a modulus of {largest:g} Pa. A bare number is in Pa: give it with its "
                "unit.",
            )


def equilibrium_shear(case: Case, plies: Sequence[Ply]) -> Floats:
    """A laminate's shear stiffnesses (2,) in N/m, in cylindrical bending along x and along y.

    They give the energy of the shear stresses that balance the bending stresses, as Jourawski's
    formula has them. One material has 5Gh/6. A shear modulus that is not given is taken as Gxy.
    """
    moduli = [ply_moduli(case.materials[ply.material], ply.crosswise) for ply in plies]
    E = np.array([Q.diagonal()[:2] for Q, _ in moduli])
    G = np.array([np.where(np.isnan(G), Q[2, 2], G) for Q, G in moduli])
    h = np.array([ply.thickness for ply in plies])[:, None]
    top, (share, weights) = np.cumsum(h, axis=0) - h.sum() / 2, gauss_rule(3)
    bottom = top - h
    first_moments = E * (top**2 - bottom**2) / 2
    z = bottom + h * share[:, None, None]
    flow = np.cumsum(first_moments, axis=0) - E * (top**2 - z**2) / 2
    rigidity = (E * (top**3 - bottom**3) / 3).sum(axis=0)
    return np.asarray(rigidity**2 / (np.tensordot(weights, flow**2, 1) * h / G).sum(axis=0))


def _soft_cores(case: Case, plate: Plate) -> Iterator[str]:
    for index, panel in enumerate(plate.panels):
        if panel.plies:
            used = laminates(case, [panel.plies], plate.shear_coefficient).shear[0]
            if (ratio := (used / equilibrium_shear(case, panel.plies)).max()) > _TOO_STIFF:
                yield named(
                    "soft_core",
                    f"plate.panels[{index + 1}].plies: the softer plies take most of the shear "
                    f"strain, so the laminate is {ratio:.3g} times too stiff in shear. Set "
                    f"shear_coefficient = {plate.shear_coefficient / ratio:.3g}.",
                )


def _probes_beside_loads(case: Case, plate: Plate) -> Iterator[str]:
    h = min(panel.total_thickness for panel in plate.panels)
    points = [load.point for load in case.loads if load.point]
    for index, probe in enumerate(case.probes):
        if probe.point and any(0 < dist(probe.point, point) < h / 4 for point in points):
            yield named(
                "beside_point_load",
                f"probes[{index + 1}]: is far nearer to a point load than the plate is thick. A "
                "Mindlin plate's response grows there without bound, so the value depends on that "
                "distance. Spread the load over the patch on which it really acts.",
            )


def narrow_panels(case: Case) -> Iterator[str]:
    """Ribs: runs of panels that are thick for their width, and stand out from those beside them.

    A thin plate twists with J = bh³/3, where Saint-Venant's rectangle has (1 − 0.63h/b) of that.
    """
    if case.plate is None:
        return
    panels, edges, reported = case.plate.panels, case.plate.edges, -1
    h = [panel.total_thickness for panel in panels]
    # Mindlin's theory has that relief, and fails once the thickness passes the width.
    narrow, fault = _NARROW, "thin-plate theory makes far too stiff in twist"
    if case.plate.theory == "mindlin":
        narrow, fault = 1.0, "no plate theory gets right in twist"
    for index, panel in enumerate(panels):
        width, last = panel.width, index
        for step, edge in zip((-1, 1), edges, strict=True):
            last = index
            while width * narrow < h[index]:
                if not 0 <= last + step < len(panels):  # these edges continue or mirror the plate
                    width *= {"anechoic": inf, "guided": 2.0}.get(edge, 1.0)
                    break
                if h[last + step] <= h[index] / 2:
                    break
                last += step
                width += panels[last].width
        if h[index] > narrow * width and index > reported:
            reported = last
            yield named(
                "narrow_panel",
                f"plate.panels[{index + 1}]: is {h[index]:g} m thick and only {width:g} m "
                f"wide. That is a beam, which {fault}. "
                "Check the units, or model a rib as a member of a frame.",
            )
