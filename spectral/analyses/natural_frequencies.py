"""Undamped natural frequencies, by the Wittrick–Williams count."""

from typing import NamedTuple

import numpy as np

from spectral.analyses.eigenproblem import TOLERANCE, TRUSTED_CONDITION, Eigenproblem
from spectral.arrays import Floats, Integers
from spectral.errors import InputError
from spectral.model import limits
from spectral.solvers.roots import Brackets, Reading

# The first search climbs these frequencies (rad/s). They are no round numbers, as poles are.
_LADDERS = np.split(0.0917 * 3.0 ** np.arange(60), [12, 20])
# Roots that rounding blurs by more than this are bracketed anew.
_BLURRED = 1e-4
# Modes this near above the last one are found too, so that a cluster is never cut.
_MARGIN = 1e-3


class Spectrum(NamedTuple):
    """Elastic modes in rising order: `omega` (rad/s), its relative `error`, and the `branch`."""

    omega: Floats
    error: Floats
    branch: Integers


def natural_frequencies(
    problem: Eigenproblem, rigid: int, count: int | None, below: float | None
) -> Spectrum:
    """The modes that follow the `rigid` ones, up to number `count` or to `below` (rad/s).

    There may be a few more than that, and fewer only if the model has no more.
    """

    def probe(omega: Floats, branch: Integers) -> Reading:
        found = problem.survey(1j * omega, branch)
        level = found.log_determinant.real - 2 * rigid * np.log(omega)
        return Reading(found.count, level, found.condition < TRUSTED_CONDITION)

    if problem.case.plate is None:
        brackets = Brackets(probe, np.array([rigid]))
        wanted = np.array([_frame_count(brackets, count, below)])
    else:
        top, wanted = _plate_counts(problem, count, below)
        brackets = Brackets(probe, 0 * wanted)
        if len(wanted):
            brackets.read(np.full(len(wanted), top), np.arange(len(wanted)))
    _refuse_too_many(wanted.sum() * (count is None))
    branch = np.repeat(np.arange(len(wanted)), np.maximum(wanted - rigid, 0))
    index = rigid + np.arange(len(branch)) - np.searchsorted(branch, branch)
    if not len(branch):
        return Spectrum(np.zeros(0), np.zeros(0), branch)
    omega, error = brackets.roots(branch, index, TOLERANCE, _BLURRED)
    order = np.argsort(omega, kind="stable")
    return Spectrum(omega[order], error[order], branch[order])


def _frame_count(brackets: Brackets, count: int | None, below: float | None) -> int:
    """How many modes to find. Leaves a reading above the last."""
    most, ladders = 0, _LADDERS
    if below is not None:
        ladders = [below * (1 + _MARGIN) * 2.0 ** np.arange(80)[i : i + 1] for i in range(80)]
    for ladder in ladders:
        found = brackets.read(ladder, np.zeros(len(ladder), dtype=np.int64))
        most = int(found.count[found.trusted].max(initial=most))
        if found.trusted.any() and most >= (count or 0):
            break
    return min(most, count or most)


def _plate_counts(
    problem: Eigenproblem, count: int | None, below: float | None
) -> tuple[float, Integers]:
    """A frequency (rad/s) above the modes wanted, and how many each branch has below it."""
    floor = problem.plate_floor()
    top = 1.01 * floor if below is None else below * (1 + _MARGIN)
    while np.isfinite(floor):
        branches = int(np.sqrt(top / floor))
        _refuse_too_many(branches / 10)
        if not branches:
            break
        found = problem.survey(np.full(branches, 1j * top), np.arange(branches))
        if found.count.sum() >= (count or 0):
            return top, found.count
        top *= 1.3
    return top, np.zeros(0, dtype=np.int64)


def _refuse_too_many(count: float) -> None:
    if count > limits.MODES:
        raise InputError(
            f"below: more than {limits.MODES:,} modes lie below it, which is the limit"
        )
