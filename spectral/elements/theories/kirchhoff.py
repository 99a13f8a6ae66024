"""A strip of a thin plate, by Kirchhoff's theory.

Across the width it is an Euler–Bernoulli beam with further terms in k_x. Its fields are the
deflection w, as "uy", and the slope ∂w/∂y, as "rz". Their forces are the Kirchhoff shear and −M_yy.
"""

from spectral.arrays import Floats
from spectral.elements.damping import Law
from spectral.elements.theories.energies import Energies, square
from spectral.elements.theories.plates import PlateTheory, strip_form
from spectral.sections.laminate import Laminate, uniaxial

_CURVATURES = ({"k*k*uy": 1}, {"rz'": -1}, {"k*rz": -2})


def _energies(section: Laminate) -> Energies:
    return (
        Energies(("uy", "rz"))
        .holding({"uy'": 1, "rz": -1})
        .plus(
            strip_form(Law.ELASTIC, section.bending, _CURVATURES),
            square(Law.INERTIA, section.mass, {"uy": 1}),
        )
    )


def _flexibility(section: Laminate, width: Floats) -> tuple[Floats, Floats]:
    """Bending along x alone stores at least D(1 − ν²)k_x⁴w²/2."""
    return section.mass / uniaxial(section.bending), 0 * width


KIRCHHOFF = PlateTheory(_energies, _CURVATURES, {"yy": {"rz": -1}}, _flexibility)
