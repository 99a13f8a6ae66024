"""The lowest undamped modes of a large frame, from two real factorisations.

1. A few Lanczos steps on the static stiffness and the mass give a bound above the modes wanted.
2. Up to that bound, D(ω²) is a short polynomial. Members whose own modes lie too near are cut.
3. Arnoldi's iteration finds the polynomial's modes, with the factor of the static stiffness.
4. The exact elements check each mode, and one Wittrick–Williams count shows that none is missed.
"""

from collections.abc import Callable

import numpy as np

from spectral.analyses.eigen.eigenproblem import Eigenproblem
from spectral.analyses.eigen.factorised_frame import (
    ABOVE,
    FactorisedFrame,
    FrameModes,
    Unconfirmed,
    require,
    trusted_count,
)
from spectral.arrays import Integers
from spectral.assembly.stiffness_series import REACH, RealStiffness
from spectral.assembly.system import System
from spectral.context import one_blas_thread
from spectral.elements.exact.elements import ExactElements
from spectral.solvers.arnoldi import Breakdown

# Counting is faster with fewer unknowns for each mode, and leaner with more modes than this.
_UNKNOWNS_A_MODE, _MOST_MODES = 10, 500
# What the search costs however small the frame is, in the units of `System.work`.
_SET_UP = 1e7
# Members are halved so many times at most, while the unknowns grow by no more than this factor.
_HALVINGS, _GROWTH = 6, 40


def arnoldi_modes(
    problem: Eigenproblem,
    count: int | None,
    below: float | None = None,
    held: Callable[[System], System] | None = None,
) -> FrameModes | None:
    """The lowest `count` modes, rigid ones included, or those `below` a frequency in rad/s.

    There may be a few more. It returns None where counting is faster, or where the modes cannot be
    confirmed. `held`, if it is given, takes a system with rigid motions to one without.
    """
    if problem.case.plate is not None or not _worthwhile(problem.system, count or 1):
        return None
    try:
        with one_blas_thread(), np.errstate(all="ignore"):
            return _search(problem, count, below, held)
    except (Unconfirmed, Breakdown, np.linalg.LinAlgError):
        return None


def _worthwhile(system: System, count: int) -> bool:
    """Whether this is likely to be faster than counting. The figures are fitted to timings."""
    counting, vectors = system.work * (count + 25), 3.5 * count + 30
    return (
        count <= min(_MOST_MODES, system.size / _UNKNOWNS_A_MODE)
        and counting > _SET_UP + vectors**3
    )


def _search(
    problem: Eigenproblem,
    count: int | None,
    below: float | None,
    held: Callable[[System], System] | None,
) -> FrameModes:
    stiffness, bound = RealStiffness(problem.system), np.inf
    if count is None:
        assert below is not None
        bound = ABOVE * below * below
        require(np.isfinite(bound))
        count = trusted_count(stiffness, bound)
        require(_worthwhile(problem.system, count))

    # The whole search takes about as long as one frequency for each mode.
    problem.system.expect(count, problem.context)
    pieces = np.ones(len(problem.case.members), dtype=np.int64)
    for _ in range(_HALVINGS + 1):
        problem.context.progress(0, None)
        frame, before = FactorisedFrame(stiffness, problem.context), bound
        if held and frame.rigid.size:
            stiffness = RealStiffness(held(stiffness.system))
            frame = FactorisedFrame(stiffness, problem.context)
        count = count if below else max(count, frame.rigid.shape[1] + 1)
        require(count > frame.rigid.shape[1] and not (held and frame.rigid.size))
        rough = frame.rough_modes(count)
        bound = min(bound, rough.bound) if below is None else bound
        radius = max(bound, rough.least_radius)
        series = stiffness.taylor_series(radius)
        if not len(dofs := stiffness.unconverged(series)):
            polynomial = stiffness.polynomial(series)
            del series
            return frame.modes(polynomial, radius, count, rough, None if below is None else bound)
        members, accumulation = _members_with(stiffness.system, dofs)
        # No cut moves a frequency at which modes accumulate, though it may lower the bound.
        require(len(members) > 0 and (accumulation**2 > REACH * radius or bound < 0.9 * before))
        pieces[members] *= 2
        system = problem.cut_system(pieces)
        require(system.size <= _GROWTH * problem.system.size)
        stiffness = RealStiffness(system)
    raise Unconfirmed


def _members_with(system: System, dofs: Integers) -> tuple[Integers, float]:
    """The exact members that have any of these local dofs, and the lowest ω (rad/s) at which the
    modes of those elements accumulate."""
    members, lowest = [dofs[:0]], np.inf
    for part in system.mesh.parts:
        some = np.isin(part.dofs, dofs).any(axis=1)
        if isinstance(part.group, ExactElements) and some.any():
            members.append(part.member[some])
            lowest = min(lowest, part.group.channel[some].accumulation_frequency().min())
    return np.unique(np.concatenate(members)), lowest
