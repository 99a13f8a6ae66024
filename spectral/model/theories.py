"""A theory of the user's own: its fields, and its strain and kinetic energies."""

import re
from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, ValidationInfo

from spectral.model.faults import listed, suggest
from spectral.model.matrices import SmallMatrix, definiteness_fault
from spectral.model.table import Table
from spectral.model.values import FieldName, field_name, number

MOST_FIELDS = 16


def _strain(weights: Any, info: ValidationInfo) -> Any:
    if not isinstance(weights, dict):
        raise ValueError("""must be a table of weights, such as { "uy'" = 1, rz = -1 }""")
    named = {}
    for key, weight in weights.items():
        field = key.strip().rstrip("'′")
        primes = "'" * (len(key.strip()) - len(field))
        named[field_name(field) + primes] = number(weight, None, info)
    return named


Weights = Annotated[dict[str, float], BeforeValidator(_strain)]


class Theory(Table):
    """The energies per length ½ eᵀ·`stiffness`·e of the `strains` e, and ½ q̇ᵀ·`mass`·q̇ of the
    `fields` q, in SI. The `constraints` are strains that are held at zero.

    A strain is a table of weights on fields and on their first derivatives, which end in a prime.
    Fields named as dofs are the member's local dofs. Others are shared by members in line.

    >>> string = sp.Theory(fields=["uy"], strains=[{"uy'": 1}], stiffness=[[900]], mass=[[0.01]])
    """

    fields: Annotated[tuple[FieldName, ...], Field(min_length=1, max_length=MOST_FIELDS)]
    strains: tuple[Weights, ...]
    stiffness: SmallMatrix
    mass: SmallMatrix
    constraints: tuple[Weights, ...] = ()

    def weights(self, key: str, prime: str) -> Any:
        """The weights (strain, field) in `strains` or `constraints`, with or without a prime."""
        rows = [[strain.get(f + prime, 0.0) for f in self.fields] for strain in getattr(self, key)]
        return np.array(rows).reshape(-1, len(self.fields))

    def _faults(self) -> Iterator[tuple[str, str]]:
        faults = [*self._name_faults(), *self._matrix_faults()]
        yield from faults or self._derivative_faults()

    def _name_faults(self) -> Iterator[tuple[str, str]]:
        if len(set(self.fields)) < len(self.fields):
            yield "fields", "names the same field twice"
        if odd := [field for field in self.fields if not re.fullmatch(r"\w+", field)]:
            yield "fields", f'"{odd[0]}" may hold only letters, digits and underscores'
        for key in ("strains", "constraints"):
            for count, strain in enumerate(getattr(self, key), 1):
                if not any(strain.values()):
                    yield key, f"number {count} has no weight"
                for name in strain:
                    field = name.rstrip("'")
                    if field not in self.fields:
                        yield (
                            key,
                            f'unknown field "{field}"{suggest(field, dict.fromkeys(self.fields))}',
                        )
                    elif len(name) > len(field) + 1:
                        tie = f"""constraints = [{{ "{field}'" = 1, slope = -1 }}]"""
                        yield (
                            key,
                            f"{name} is a second derivative. Add a field for the slope: {tie}",
                        )

    def _matrix_faults(self) -> Iterator[tuple[str, str]]:
        for key, rows in (("stiffness", "strains"), ("mass", "fields")):
            matrix, count = getattr(self, key), len(getattr(self, rows))
            if len(matrix) != count:
                yield key, f"has {len(matrix)} rows, but there are {count} {rows}"
            elif cause := definiteness_fault(matrix, may_be_singular=True):
                yield key, cause

    def _derivative_faults(self) -> Iterator[tuple[str, str]]:
        """Every field needs a derivative that either stores energy or is tied to other fields."""
        held, strained = self.weights("constraints", "'"), self.weights("strains", "'")
        held = held / np.maximum(abs(held).max(axis=1, keepdims=True), 1e-300)
        if len(held) and np.linalg.matrix_rank(held) < len(held):
            yield "constraints", "each must tie the derivative of a further field to the others"
            return
        stiffness = strained.T @ np.array(self.stiffness) @ strained
        scale = np.sqrt(np.where(stiffness.diagonal() > 0, stiffness.diagonal(), 1))
        tied = held / scale
        tied /= np.linalg.norm(tied, axis=1, keepdims=True)
        values, vectors = np.linalg.eigh(stiffness / np.outer(scale, scale) + tied.T @ tied)
        slack = abs(vectors[:, values < 1e-12]).max(axis=1, initial=0) > 1e-6
        if slack.any():
            names = listed([f + "'" for f, loose in zip(self.fields, slack, strict=True) if loose])
            yield "strains", f"nothing resists {names}: every field's derivative must store energy"
        elif rigid := self._rigid_fields(held):
            yield "constraints", f"they let no force deform {listed(rigid)}: use a large stiffness"

    def _rigid_fields(self, held: Any) -> list[str]:
        """The fields that keep their value from end to end, by Kalman's test of controllability."""
        if not len(held):
            return []
        rates = self.weights("constraints", "'")
        slope = -np.linalg.pinv(rates) @ self.weights("constraints", "")
        reached = [np.linalg.svd(held)[2][len(held) :].T]
        for _ in self.fields:
            reached.append(slope @ reached[-1] / (abs(slope).max() or 1))
        span = np.hstack(reached)
        values, vectors = np.linalg.eigh(span @ span.T)
        stuck = abs(vectors[:, values < 1e-14]).max(axis=1, initial=0) > 1e-6
        return [field for field, rigid in zip(self.fields, stuck, strict=True) if rigid]
