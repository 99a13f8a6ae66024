"""What a member's section and material amount to, for each metre of its length."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from spectral.arrays import Floats


class Damping(NamedTuple):
    """A material's loss factor, its Rayleigh α (1/s) and β (s), and the weight and the time (s)
    of each of its `prony` terms."""

    loss_factor: float = 0.0
    alpha: float = 0.0
    beta: float = 0.0
    prony: tuple[tuple[float, float], ...] = ()

    def row(self, terms: int = 0) -> tuple[float, ...]:
        """These numbers in one row, padded with zeros to this number of Prony `terms`."""
        padding = (0.0, 0.0) * (terms - len(self.prony))
        return (self.loss_factor, self.alpha, self.beta, *chain(*self.prony), *padding)

    @classmethod
    def from_row(cls, row: Sequence[float]) -> "Damping":
        """The inverse of `row`."""
        loss_factor, alpha, beta, *prony = row
        terms = zip(prony[::2], prony[1::2], strict=True)
        return cls(loss_factor, alpha, beta, tuple(term for term in terms if term[0]))


class Properties(NamedTuple):
    """Stiffness and inertia in SI and in local axes, named as in a section given by stiffness.

    A stiffness or an `E` that the case leaves out is NaN, and such an inertia is 0. What the
    member's theory neglects is an infinite shear stiffness or a zero rotary inertia.
    `polar_inertia` is about the shear centre, and the polar `gyration_radius` about the centroid.
    `EIyz` and `rotary_inertia_yz` are E and ρ times the product of inertia ∫yz dA, or 0.
    `warping_inertia` is ρCw. A section given by matrices has their diagonal entries here.
    """

    EA: float
    EIy: float
    EIz: float
    EIyz: float
    GJ: float
    kGAy: float
    kGAz: float
    mass: float
    polar_inertia: float
    rotary_inertia_y: float
    rotary_inertia_z: float
    rotary_inertia_yz: float
    offset_y: float
    offset_z: float
    ECw: float
    warping_inertia: float
    gyration_radius: float
    E: float
    nu: float
    damping: Damping


#: The named columns of a table of properties. Any Prony terms follow them.
COLUMNS = (*Properties._fields[:-1], *Damping._fields[:-1])
DAMPING_COLUMNS = slice(len(Properties._fields) - 1, None)


def rows_of(table: Floats) -> list[Properties]:
    """The `Properties` in a table (section, column)."""
    first = DAMPING_COLUMNS.start
    return [
        Properties._make([*row[:first], Damping.from_row(row[first:])]) for row in table.tolist()
    ]


def columns_of(table: Floats) -> dict[str, Floats]:
    """Views of a table (..., property), by the names of `Properties` and `Damping`."""
    return {name: table[..., index] for index, name in enumerate(COLUMNS)}
