"""A soft spring in a user's stiffness matrix that cannot be told from the matrix's rounding."""

from collections.abc import Iterator

from spectral.model import Case
from spectral.warning_names import named


def matrix_doubts(case: Case) -> Iterator[str]:
    """The parts given as matrices that may lose a true support when they are cleaned."""
    for index in range(len(case.matrices)):
        from spectral.assembly.frame.given_matrices import may_lose_a_spring  # brings in Numba

        if may_lose_a_spring(case, index):
            yield named(
                "matrix_set_free",
                f"matrices[{index + 1}].K: resists a rigid-body motion only in the last digit of "
                "its entries. That is taken for rounding, and the motion is made free. If it is a "
                "soft spring, give that under [[springs]]. If not, export more digits.",
            )
