"""Undamped natural frequencies, by the Wittrick–Williams algorithm.

The number of modes below ω is the number of negative pivots of D(iω), plus the modes that the
elements have with their ends clamped. That count brackets every frequency, and `solvers.roots`
closes the brackets.
"""

import numpy as np

from spectral.analyses.eigen.complex_roots import complex_roots
from spectral.analyses.eigen.eigenproblem import (
    TOLERANCE,
    TRUSTED_CONDITION,
    Eigenproblem,
    Eigenvalues,
)
from spectral.analyses.eigen.resonances import refine_eigenvalues, refine_soft_modes
from spectral.arrays import Floats, Integers
from spectral.errors import InputError, SpectralError
from spectral.model import limits
from spectral.solvers.roots import Brackets, RootCount

# The first search climbs these frequencies (rad/s), in three batches. They avoid round numbers,
# where poles tend to lie.
_TRIAL_FREQUENCIES = np.split(0.0917 * 3.0 ** np.arange(40), [12, 20])
# Roots that rounding blurs by more than this are sought anew, without the fast solver's count.
_WIDEST_BRACKET = 1e-6
# First guesses are sought to the first relative error, and are of no use beyond the second.
_ROUGH, _USELESS = 1e-7, 0.1
# So many more modes are found than were asked for, lest the last be taken for a close neighbour.
_SPARE_MODES = 2
# About as many factorisations as place one mode, for the forecast.
_SOLVES_PER_MODE = 12
# Counts are taken at these multiples of a limit: two, in case one falls on a pole.
_ABOVE = np.array([1.0013, 1.017])
# A plate's search may cover this many branches for each mode that the limit allows.
_BRANCHES_A_MODE = 10


def natural_frequencies(
    problem: Eigenproblem,
    rigid: int,
    count: int | None,
    below: float | None,
    ceiling: float = np.inf,
    rough: bool = False,
) -> Eigenvalues:
    """The modes that follow the `rigid` ones, up to number `count` or to `below` (rad/s).

    There may be a few more than that, and fewer only if the model has no more. A frame's
    `count` of modes is not sought above the `ceiling` (rad/s). If they may be `rough`, as first
    guesses, rounding is not mended.
    """

    def count_roots(omega: Floats, branch: Integers) -> RootCount:
        problem.context.progress(0, None)
        found = problem.count_and_logdet(1j * omega, branch)
        level = found.log_determinant.real - 2 * rigid * np.log(omega)
        return RootCount(found.count, level, found.condition < TRUSTED_CONDITION)

    # No structure has a last mode above the trials, and counts would overflow there.
    below = below and min(below, _TRIAL_FREQUENCIES[-1][-1])
    above = None if below is None else _just_above(below, problem.accumulation_frequency())
    most = limits.MODES + 1 if count is None else count + _SPARE_MODES
    if not problem.branched:
        brackets = Brackets(count_roots, np.array([rigid]))
        wanted = _frame_count(brackets, most, above, ceiling)
    else:
        top, wanted = _plate_counts(problem, most, below)
        brackets = Brackets(count_roots, 0 * wanted)
        tops = np.full(len(wanted), top)
        if len(wanted) and not brackets.read(tops, np.arange(len(wanted))).trusted.all():
            wanted = np.array([-1])
    _refuse_too_many(wanted.sum() * (count is None))
    branch = np.repeat(np.arange(len(wanted)), np.maximum(wanted - rigid, 0))
    problem.system.expect(_SOLVES_PER_MODE * len(branch), problem.context)
    index = rigid + np.arange(len(branch)) - np.searchsorted(branch, branch)
    omega, error = brackets.roots(branch, index, _ROUGH if rough else TOLERANCE, _WIDEST_BRACKET)
    spectrum = Eigenvalues(1j * omega, error, branch).ordered()

    if wanted.min(initial=0) < 0:
        limit = _TRIAL_FREQUENCIES[1][-1] if above is None else above[0]
        return _by_argument_principle(problem, rigid, most - rigid, spectrum, limit)
    if rough and (spectrum.error < _USELESS).all():
        return spectrum
    if len(lost := np.flatnonzero(spectrum.error > _WIDEST_BRACKET)):
        low, high = spectrum.pick(slice(lost[-1] + 1)), spectrum.pick(slice(lost[-1] + 1, None))
        spectrum = _by_argument_principle(
            problem, rigid, len(low.s), low, _TRIAL_FREQUENCIES[-1][-1]
        ).joined(high)
    return refine_eigenvalues(problem, spectrum)


def _by_argument_principle(
    problem: Eigenproblem, rigid: int, count: int, guesses: Eigenvalues, limit: float
) -> Eigenvalues:
    """The lowest modes by the argument principle, for which the pivoting solver can be used."""
    found = complex_roots(problem, rigid, count, guesses.pick(guesses.error < _USELESS), limit)
    s, error, branch = found.oscillating.pick(slice(max(count, 0)))
    if found.doubtful < (abs(s[-1]) if len(s) and len(s) == count else limit):
        raise SpectralError(
            f"Rounding hides the modes above {found.doubtful / (2 * np.pi):.3g} Hz. The model's "
            "stiffnesses differ too widely: soften the stiffest spring, or drop the softest."
        )
    return refine_soft_modes(problem, Eigenvalues(1j * s.imag, error, branch))


def _just_above(below: float, accumulation: float) -> Floats:
    """Where to count the modes `below` a limit, short of any frequency at which they accumulate.
    All are in rad/s."""
    if below >= accumulation:
        raise InputError(
            f"below: infinitely many modes lie below {accumulation / (2 * np.pi):.6g} Hz, where "
            'the waves of rod = "love" come to a stop. Ask for less, or choose "mindlin-herrmann".'
        )
    return np.asarray(below + min(below, 10 * (accumulation - below)) * (_ABOVE - 1))


def _frame_count(brackets: Brackets, most: int, above: Floats | None, ceiling: float) -> Integers:
    """How many of a frame's modes to find, shape (1,), or −1 if no count is trusted. It leaves
    `brackets` with a count above the last of them, taken at `above` (rad/s) if that is given.
    """
    count = -1
    for trials in _TRIAL_FREQUENCIES if above is None else [above]:
        tried = np.unique(np.minimum(trials, ceiling))
        found = brackets.read(tried, np.zeros(len(tried), dtype=np.int64))
        count = int(found.below[found.trusted].max(initial=count))
        if count >= most or tried[-1] == ceiling:
            break
    return np.array([min(count, most)])


def _plate_counts(problem: Eigenproblem, most: int, below: float | None) -> tuple[float, Integers]:
    """A frequency (rad/s) above the modes wanted, and how many each branch has below it."""
    floor = problem.plate_floor()
    top = 1.01 * floor if below is None else below * _ABOVE[0]
    while np.isfinite(floor) and top > floor:
        branches = problem.branches_below(top)
        if below is None and branches > _BRANCHES_A_MODE * limits.MODES:
            raise InputError(
                "plate.length: the plate is so much longer than it is wide that its lowest modes "
                f"would have to be sought among {branches:,} numbers of half-waves. Check the "
                "units of its sizes, or ask for its dispersion."
            )
        _refuse_too_many(branches / _BRANCHES_A_MODE)
        found = problem.count_and_logdet(np.full(branches, 1j * top), np.arange(branches))
        if below is not None or found.count.sum() >= most:
            return top, found.count
        top *= 1.3
    return top, np.zeros(0, dtype=np.int64)


def _refuse_too_many(count: float) -> None:
    if count > limits.MODES:
        raise InputError(
            f"below: more than {limits.MODES:,} modes lie below it, which is the limit"
        )
