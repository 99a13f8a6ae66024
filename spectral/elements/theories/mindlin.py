"""A strip of a thick plate, by Mindlin's theory, with shear deformation and rotary inertia.

Its fields are the deflection w, as "uy", the normal's slope across the strip, as "rz", and the
normal's rotation about the plate's y, as "rx". Their forces are the shear, −M_yy and M_xy.

Where waves are longer than the plate is thick, the normal all but follows the surface, and the
shear strain ∂w/∂x + rx would be lost in rounding. So `MINDLIN` measures "rx" from the surface's
own normal, which makes it that strain. Where they are far shorter, the normal hardly turns, and
`SHORT_WAVE_MINDLIN` measures it from rest. Both meet the same conditions at edges and seams.
"""

from spectral.arrays import Floats
from spectral.elements.damping import Law
from spectral.elements.theories.energies import Energies, square
from spectral.elements.theories.plates import (
    PlateTheory,
    in_plane_flexibility,
    strip_form,
    strip_square,
)
from spectral.sections.laminate import Laminate, uniaxial


def _mindlin(follows: float) -> PlateTheory:
    """The theory in which the normal's slope along x is `follows` × ∂w/∂x − rx."""
    curvatures = (
        {"k*k*uy": follows, "k*rx": -1},
        {"rz'": -1},
        {"k*uy'": -follows, "rx'": 1, "k*rz": -1},
    )

    def energies(section: Laminate) -> Energies:
        return Energies(("uy", "rz", "rx")).plus(
            square(Law.ELASTIC, section.shear[..., 1], {"uy'": 1, "rz": -1}),
            strip_square(Law.ELASTIC, section.shear[..., 0], {"k*uy": 1 - follows, "rx": 1}),
            strip_form(Law.ELASTIC, section.bending, curvatures),
            square(Law.INERTIA, section.mass, {"uy": 1}),
            square(Law.INERTIA, section.rotary_inertia, {"rz": 1}),
            strip_square(Law.INERTIA, section.rotary_inertia, {"k*uy": follows, "rx": -1}),
        )

    return PlateTheory(energies, curvatures, {"yy": {"rz": -1}, "xy": {"rx": 1}}, _flexibility)


def _flexibility(section: Laminate, width: Floats) -> tuple[Floats, Floats]:
    """Dunkerley's sum of bending along x, shear, and the rotations, which obey plane stress."""
    a, b = in_plane_flexibility(section.bending, section.rotary_inertia, width)
    return a + section.mass / uniaxial(section.bending), b + section.mass / section.shear[..., 0]


MINDLIN, SHORT_WAVE_MINDLIN = _mindlin(1.0), _mindlin(0.0)
