"""The language in which a theory is written: fields, and energies per length.

A field is a displacement or a rotation along a member, such as "uy" or "rz". A strain is a
weighted sum of fields and their first derivatives, such as {"uy'": 1, "rz": -1}. An energy is a
quadratic form in strains, times a function of s that its `Law` names. A string under the
tension P, with the mass m, is

>>> string = Energies(("uy",)).plus(
...     square(Law.ELASTIC, 900.0, {"uy'": 1}), square(Law.INERTIA, 0.01, {"uy": 1})
... )

Weights and coefficients may be arrays, so that one theory describes many members at once. Only
the weights of derivatives must be plain numbers.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.elements.damping import Law

Value = float | Floats
Strain = Mapping[str, Value]
# A sum that is smaller than this share of its parts is zero but for rounding.
CANCELLED = 1e-12


class Term(NamedTuple):
    """The energy per length ½ · `coefficient` · `first` · `second`, in J/m."""

    law: Law
    coefficient: Value
    first: Strain
    second: Strain


def square(law: Law, coefficient: Value, strain: Strain) -> list[Term]:
    """The energy ½ · coefficient · strain², or no term if the coefficient is zero."""
    return [Term(law, coefficient, strain, strain)] if np.any(coefficient) else []


def product(law: Law, coefficient: Value, first: Strain, second: Strain) -> list[Term]:
    """The energy coefficient · first · second, or no term if the coefficient is zero."""
    return [Term(law, 2 * coefficient, first, second)] if np.any(coefficient) else []


def quadratic_form(law: Law, matrix: Floats, strains: Sequence[Strain]) -> list[Term]:
    """The energy ½ eᵀ · matrix · e of the strains e, for a symmetric matrix (..., n, n)."""
    terms = []
    for i, strain in enumerate(strains):
        terms += square(law, matrix[..., i, i], strain)
        for j in range(i):
            terms += product(law, matrix[..., i, j], strain, strains[j])
    return terms


def field_of(key: str) -> str:
    """The field that a key of a strain weighs, itself or through its derivative."""
    return key.removesuffix("'")


@dataclass(frozen=True)
class Energies:
    """The `terms` of a theory on its `fields`, and the strains that it holds at zero.

    Each set in `bound` has fields that are modelled together or not at all. `curvature` (1/m) is
    the rate at which the local axes turn about local z.
    """

    fields: tuple[str, ...] = ()
    terms: tuple[Term, ...] = ()
    constraints: tuple[Strain, ...] = ()
    bound: tuple[frozenset[str], ...] = ()
    curvature: Value = 0.0

    def plus(self, *terms: Iterable[Term]) -> "Energies":
        """The same theory with further terms."""
        return replace(self, terms=self.terms + tuple(term for some in terms for term in some))

    def holding(self, *strains: Strain) -> "Energies":
        """The same theory with further strains held at zero, as if infinitely stiff."""
        return replace(self, constraints=self.constraints + strains)

    def binding(self, *fields: str) -> "Energies":
        """The same theory with these fields, new or not, modelled together or not at all."""
        known = tuple(dict.fromkeys(self.fields + fields))
        return replace(self, fields=known, bound=(*self.bound, frozenset(fields)))

    def substituted(self, meanings: Mapping[str, Strain]) -> "Energies":
        """The theory in which each key of `meanings` stands for that sum, in every strain."""
        terms = (
            Term(law, size, _substituted(first, meanings), _substituted(second, meanings))
            for law, size, first, second in self.terms
        )
        constraints = (_substituted(strain, meanings) for strain in self.constraints)
        return replace(
            self,
            terms=tuple(term for term in terms if term.first and term.second),
            constraints=tuple(filter(None, constraints)),
        )

    def restricted(self, fields: Collection[str]) -> "Energies":
        """The theory with all other fields held at zero along the member."""
        gone = (key for f in self.fields if f not in fields for key in (f, f + "'"))
        dropped: dict[str, Strain] = {key: {} for key in gone}
        kept = tuple(field for field in self.fields if field in fields)
        return replace(self.substituted(dropped), fields=kept)

    def needed(self, moving: Collection[str], idle: Collection[str]) -> set[str]:
        """The fields to model. A set of `bound` fields is kept if it has one that is `moving`, or
        has none of the `idle` ones, which are those that may be left out.
        """
        sets = _connected(self.fields, self.bound)
        wanted = (each for each in sets if set(each) & set(moving) or not set(each) & set(idle))
        return {field for each in wanted for field in each}

    def channels(self) -> list[tuple[str, ...]]:
        """The sets of fields that no energy couples to each other."""
        links = [{*term.first, *term.second} for term in self.terms] + [*self.constraints]
        return _connected(self.fields, [set(map(field_of, keys)) for keys in links])


def _substituted(strain: Strain, meanings: Mapping[str, Strain]) -> Strain:
    if meanings.keys().isdisjoint(strain):
        return strain
    total: dict[str, Value] = {}
    for key, weight in strain.items():
        for other, factor in meanings.get(key, {key: 1.0}).items():
            part = weight * factor
            added = total.get(other, 0.0) + part
            total[other] = added * (np.abs(added) > CANCELLED * np.abs(part))
    return {key: weight for key, weight in total.items() if np.any(weight)}


def _connected(fields: Sequence[str], links: Iterable[Collection[str]]) -> list[tuple[str, ...]]:
    """The connected sets of `fields`, each in their order, if every link joins its own."""
    sets = {field: frozenset([field]) for field in fields}
    for link in links:
        joined = frozenset().union(*(sets[field] for field in link if field in sets))
        sets |= dict.fromkeys(joined, joined)
    return [tuple(f for f in fields if f in each) for each in dict.fromkeys(sets.values())]
