"""A strip of a wall that stretches and shears in its own plane, in plane stress.

Its fields are the displacement across the strip, as "ux", and that along the plate, as "uz". Their
forces are N_yy and N_xy.
"""

from spectral.arrays import Floats
from spectral.elements.damping import Law
from spectral.elements.theories.energies import Energies, square
from spectral.elements.theories.plates import PlateTheory, in_plane_flexibility, strip_form
from spectral.sections.laminate import Laminate

_STRAINS = ({"k*uz": -1}, {"ux'": 1}, {"uz'": 1, "k*ux": 1})


def _energies(section: Laminate) -> Energies:
    return Energies(("ux", "uz")).plus(
        strip_form(Law.ELASTIC, section.membrane, _STRAINS),
        square(Law.INERTIA, section.mass, {"ux": 1}),
        square(Law.INERTIA, section.mass, {"uz": 1}),
    )


def _flexibility(section: Laminate, width: Floats) -> tuple[Floats, Floats]:
    return in_plane_flexibility(section.membrane, section.mass, width)


MEMBRANE = PlateTheory(_energies, _STRAINS, {"yy": {"ux": 1}, "xy": {"uz": 1}}, _flexibility)
