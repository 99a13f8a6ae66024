"""3 × 3 matrices of lanes as tuples of rows, which a kernel keeps out of memory."""

from spectral.lanes.jit import inlined
from spectral.lanes.numbers import Lanes
from spectral.lanes.primitives import add_product, magnitude, subtract_product, where

Vector = tuple[Lanes, Lanes, Lanes]
Matrix = tuple[Vector, Vector, Vector]


@inlined
def symmetric(aa: Lanes, ab: Lanes, ac: Lanes, bb: Lanes, bc: Lanes, cc: Lanes) -> Matrix:
    """The matrix with this upper triangle, by rows."""
    return (aa, ab, ac), (ab, bb, bc), (ac, bc, cc)


@inlined
def transposed(A: Matrix) -> Matrix:
    """Aᵀ."""
    return (A[0][0], A[1][0], A[2][0]), (A[0][1], A[1][1], A[2][1]), (A[0][2], A[1][2], A[2][2])


@inlined
def trace(A: Matrix) -> Lanes:
    """The sum of the diagonal."""
    return A[0][0] + A[1][1] + A[2][2]


@inlined
def _dot(a: Vector, b: Vector) -> Lanes:
    return add_product(add_product(a[0] * b[0], a[1], b[1]), a[2], b[2])


@inlined
def _applied(A: Matrix, v: Vector) -> Vector:
    return _dot(A[0], v), _dot(A[1], v), _dot(A[2], v)


@inlined
def product(A: Matrix, B: Matrix) -> Matrix:
    """A·B."""
    columns = transposed(B)
    return _applied(columns, A[0]), _applied(columns, A[1]), _applied(columns, A[2])


@inlined
def symmetric_product(A: Matrix, B: Matrix) -> Matrix:
    """A·B, where that is known to be symmetric."""
    C = product(A, B)
    return symmetric(C[0][0], C[0][1], C[0][2], C[1][1], C[1][2], C[2][2])


@inlined
def affine(A: Matrix, factor: Lanes | float, shift: Lanes | float) -> Matrix:
    """`factor`·A + `shift`·I."""
    return (
        (A[0][0] * factor + shift, A[0][1] * factor, A[0][2] * factor),
        (A[1][0] * factor, A[1][1] * factor + shift, A[1][2] * factor),
        (A[2][0] * factor, A[2][1] * factor, A[2][2] * factor + shift),
    )


@inlined
def _either(mask: Lanes, a: Vector, b: Vector) -> Vector:
    return where(mask, a[0], b[0]), where(mask, a[1], b[1]), where(mask, a[2], b[2])


@inlined
def either(mask: Lanes, A: Matrix, B: Matrix) -> Matrix:
    """A in the lanes where `mask` holds, and B in the others."""
    return _either(mask, A[0], B[0]), _either(mask, A[1], B[1]), _either(mask, A[2], B[2])


@inlined
def _less(a: Vector, factor: Lanes, b: Vector) -> Vector:
    """(a₁, a₂, 0) − factor·b."""
    return (
        subtract_product(a[1], factor, b[0]),
        subtract_product(a[2], factor, b[1]),
        -factor * b[2],
    )


@inlined
def _exchanged(A: Matrix) -> Matrix:
    """One Gauss–Jordan exchange on the first entry, whose row and column then go last."""
    over = 1.0 / A[0][0]
    row = (A[0][1] * over, A[0][2] * over, over)
    return _less(A[1], A[1][0], row), _less(A[2], A[2][0], row), row


@inlined
def inverse(A: Matrix) -> tuple[Matrix, Lanes, Lanes]:
    """A⁻¹ by Gauss–Jordan elimination without pivoting, det A, and the smallest pivot's size."""
    B = _exchanged(A)
    C = _exchanged(B)
    a, b, c = magnitude(A[0][0]), magnitude(B[0][0]), magnitude(C[0][0])
    least = where(a < b, a, b)
    return _exchanged(C), A[0][0] * B[0][0] * C[0][0], where(least < c, least, c)


@inlined
def determinant(A: Matrix) -> Lanes:
    """det A, by cofactors."""
    (a, b, c), (d, e, f), (g, h, i) = A
    return a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)


@inlined
def invariants(A: Matrix) -> Vector:
    """The sums of the eigenvalues, of their products in pairs, and their product."""
    (a, b, c), (d, e, f), (g, h, i) = A
    return a + e + i, e * i - f * h + a * (e + i) - b * d - c * g, determinant(A)
