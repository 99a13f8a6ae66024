"""The language in which a plate theory is written: energies of a strip, at a wavenumber k_x.

Across its width, a panel is a member. Its local x is the plate's y, its local y is the panel's
normal, and its local z is the plate's x. Between simply supported ends, an *even* field varies
along the plate as sin k_x x, and an *odd* one as cos k_x x. So ∂/∂x turns an even field into k_x
times an odd one, and an odd field into −k_x times an even one. In a travelling wave, the two are
exp(−i k_x x) and −i·exp(−i k_x x). With that factor i, all energies are real, and the matrix is
symmetric. A section force has the parity of its field.

A key of a strain takes "k*" in front for each factor k_x, as in {"k*k*uy": 1} for −∂²w/∂x².
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import product as pairs
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.elements.damping import WITH_WAVENUMBER, Law
from spectral.elements.theories.energies import Energies, Strain, Term, Value, product, square
from spectral.sections.laminate import Laminate, uniaxial

#: The components of a strain or a stress in the plane, in the order of a laminate's matrices.
COMPONENTS = ("xx", "yy", "xy")
#: The fields that are odd: the displacement along the plate, and the rotation that leans that way.
ODD_FIELDS = ("uz", "rx")
# Timoshenko's 1/κ, for a strip that bends in its own plane.
_SHEAR_FACTOR = 1.2


class PlateTheory(NamedTuple):
    """One channel of a panel.

    `strains` are xx, yy and xy: those of the middle plane, or their rates along the normal. Each
    that has a derivative across the strip also has its stress resultant in `resultants`, as weights
    on the section forces of fields.

    `flexibility` takes the sections and their widths (m), and gives a and b such that no wave of
    such a panel has 1/ω² above a/k_x⁴ + b/k_x².
    """

    energies: Callable[[Laminate], Energies]
    strains: tuple[Strain, Strain, Strain]
    resultants: Mapping[str, Mapping[str, float]]
    flexibility: Callable[[Laminate, Floats], tuple[Floats, Floats]]


def by_power(strain: Strain) -> dict[int, Strain]:
    """The parts of a strain that multiply each power of k_x."""
    parts: dict[int, dict[str, Value]] = {}
    for key, weight in strain.items():
        if np.any(weight):
            parts.setdefault(key.count("k*"), {})[key.replace("k*", "")] = weight
    return dict(parts)


def strip_form(law: Law, matrix: Floats, strains: Sequence[Strain]) -> list[Term]:
    """The energy ½ eᵀ · `matrix` (..., n, n) · e of `strains` e that hold powers of k_x."""
    parts = [(i, *part) for i, strain in enumerate(strains) for part in by_power(strain).items()]
    terms = []
    for (m, (i, p, first)), (n, (j, q, second)) in pairs(enumerate(parts), repeat=2):
        if m == n:
            terms += square(WITH_WAVENUMBER[law][2 * p], matrix[..., i, i], first)
        elif m > n:
            terms += product(WITH_WAVENUMBER[law][p + q], matrix[..., i, j], first, second)
    return terms


def strip_square(law: Law, coefficient: Floats, strain: Strain) -> list[Term]:
    """The energy ½ · `coefficient` · `strain`², for a strain that holds powers of k_x."""
    return strip_form(law, coefficient[..., None, None], [strain])


def in_plane_flexibility(stiffness: Floats, mass: Floats, width: Floats) -> tuple[Floats, Floats]:
    """`PlateTheory.flexibility` of a free strip in plane stress, by Dunkerley's sum.

    Its slowest wave bends it in its plane, as a Timoshenko beam, or else runs along an edge.
    """
    along, across = uniaxial(stiffness), uniaxial(stiffness, 1)
    compliance = 1 / along + _SHEAR_FACTOR / stiffness[..., 2, 2] + 1 / np.sqrt(along * across)
    return 12 * mass / (along * width**2), mass * compliance
