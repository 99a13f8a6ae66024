"""A part of the structure that the user gives as matrices."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator, ValidationInfo

from spectral.arrays import Floats
from spectral.model import limits
from spectral.model.faults import TableError, listed
from spectral.model.table import Table, read_only
from spectral.model.values import DOFS, Dof, number

# Asymmetry up to this share of the diagonal is the rounding of an export, and is averaged out.
ROUNDING = 1e-7


#: The units of the blocks of a section's matrix: translations, their coupling, and rotations.
BlockUnits = tuple[str, str, str]


def _symmetric(given: Any, info: ValidationInfo, units: BlockUnits | None = None) -> Floats:
    """Rows, an array or a sparse matrix as a read-only symmetric array."""
    matrix = _from_rows(given, info, units) if isinstance(given, list | tuple) else given
    shape: tuple[int, ...] = getattr(matrix, "shape", ())
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
        raise ValueError("must be a square matrix")
    if shape[0] > limits.MATRIX_ROWS:
        raise ValueError(f"has {shape[0]:,} rows: the limit is {limits.MATRIX_ROWS:,}")
    if matrix.dtype.kind not in "iuf" or hasattr(matrix, "magnitude"):
        raise ValueError("must hold real numbers, in SI")
    array = np.asarray(matrix.toarray() if hasattr(matrix, "toarray") else matrix, dtype=float)
    if not np.isfinite(array).all():
        raise ValueError("must hold finite numbers")
    rows, columns = np.nonzero(array != array.T)
    scale = np.sqrt(np.abs(array.diagonal()))
    allowed = ROUNDING * scale[rows] * scale[columns] + 1e-14 * max(array.max(), -array.min())
    wrong = np.flatnonzero(np.abs(array[rows, columns] - array[columns, rows]) > allowed)
    if wrong.size:
        row, column = rows[wrong[0]], columns[wrong[0]]
        raise ValueError(
            f"must be symmetric, but row {row + 1}, column {column + 1} is "
            f"{array[row, column]:.9g} and its mirror is {array[column, row]:.9g}"
        )
    symmetric: Floats = read_only((array + array.T) / 2 if rows.size else array)
    return symmetric


def _from_rows(rows: Any, info: ValidationInfo, units: BlockUnits | None) -> Floats:
    def entry(row: int, column: int) -> Any:
        unit = units[(row > 2) + (column > 2)] if units and len(rows) <= len(DOFS) else None
        try:
            return number(rows[row][column], unit, info)
        except TableError:
            raise
        except ValueError as error:
            raise ValueError(f"row {row + 1}, column {column + 1}: {error}") from None

    if any(not isinstance(row, list | tuple) or len(row) != len(rows) for row in rows):
        raise ValueError("must be a square matrix, written as a list of rows")
    try:
        places = range(len(rows))
        return np.array([[entry(row, column) for column in places] for row in places], dtype=float)
    except OverflowError:
        raise ValueError("must hold finite numbers") from None


def small_matrix(units: BlockUnits | None = None) -> PlainValidator:
    """Accept a symmetric matrix, and keep it as rows of numbers. With no `units`, any will do."""
    return PlainValidator(
        lambda given, info: tuple(map(tuple, _symmetric(given, info, units).tolist()))
    )


Matrix = Annotated[Floats, PlainValidator(lambda given, info: _symmetric(given, info))]
Rows = tuple[tuple[float, ...], ...]
SmallMatrix = Annotated[Rows, small_matrix()]


def definiteness_fault(rows: Any, may_be_singular: bool) -> str | None:
    """Why a symmetric matrix cannot be that of an energy, or None if it can."""
    matrix = np.array(rows)
    diagonal = matrix.diagonal()
    least = "at least 0" if may_be_singular else "greater than 0"
    if len(bad := np.flatnonzero(diagonal < 0 if may_be_singular else diagonal <= 0)):
        return f"row {bad[0] + 1} has {diagonal[bad[0]]:g} on the diagonal, which must be {least}"
    scale = np.sqrt(np.where(diagonal > 0, diagonal, np.finfo(float).tiny ** 0.25))
    values, vectors = np.linalg.eigh(matrix / np.outer(scale, scale))
    if values[0] > (-1e-12 if may_be_singular else 1e-12):
        return None
    involved = [str(row + 1) for row in np.flatnonzero(abs(vectors[:, 0]) > 0.2)]
    kind = "semi-definite" if may_be_singular else "definite"
    return (
        f"must be positive {kind}, but the coupling of rows {listed(involved)} is too large for "
        "their diagonal entries. Check its sign, size and units"
    )


class Matrices(Table):
    """A part given as symmetric K + sC + s²M in SI, with one (node, dof) pair for each row.

    Each matrix may be a list of rows, an array or a sparse matrix, and becomes an array.
    """

    dofs: tuple[tuple[str, Dof], ...]
    K: Matrix | None = None
    C: Matrix | None = None
    M: Matrix | None = None
    name: str | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Matrices) and all(
            np.array_equal(value, getattr(other, key)) for key, value in self
        )

    def __hash__(self) -> int:
        return hash((self.dofs, self.name))

    def _faults(self) -> Iterator[tuple[str, str]]:
        given = {key: matrix for key in "KCM" if (matrix := getattr(self, key)) is not None}
        if not given:
            yield "", "needs K, C or M"
        if len(set(self.dofs)) < len(self.dofs):
            yield "dofs", "names the same node and dof twice"
        for key, matrix in given.items():
            if len(matrix) != len(self.dofs):
                yield key, f"has {len(matrix)} rows, but dofs names {len(self.dofs)}"
