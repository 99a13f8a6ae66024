"""Recovers the accuracy of waves that decay far faster than others, such as a long cell's near
field."""

from collections.abc import Callable
from functools import partial

import numpy as np

from spectral.analyses.bloch.propagation import STEEP, UNRESOLVED, Constants
from spectral.arrays import Booleans, Complexes, Floats
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.mesh import Mesh
from spectral.assembly.periodic.cell import Cell
from spectral.assembly.periodic.weighted_cell import weighted_cells
from spectral.context import Context
from spectral.elements.exact.elements import ExactElements
from spectral.model import Case

# Waves are sought up to this attenuation in nepers a cell, where a multiplier underflows.
_STEEPEST = 700.0
# A steep wave is sought again if its error is more than this share of its attenuation.
_ROUGH = 1e-8
# In nepers: the most that a search moves in one step, and how near to its wave it ends.
_STRIDE, _NEAR = 25.0, 8.0
# The largest |k|·length of a piece, which is below its first clamped mode.
_PIECE = 3.0
# This many pilot frequencies are searched first. They show which waves there are, and give guesses
# at their attenuations for all other frequencies.
_PILOTS = 8

_Solve = Callable[[Floats, Floats], tuple[Complexes, Floats]]


def with_steep_waves(
    case: Case, cell: Cell, omega: Floats, found: Constants, context: Context
) -> Constants:
    """The constants that were `found` from the faces of a `cell` at `omega` (point,) in rad/s,
    with those that lack digits solved anew."""
    if not (rough := _is_rough(*found).any(axis=1)).any():
        return found
    cuts = _short_pieces(cell.mesh, omega[rough].max())
    short = mesh_frame(case, Layout(cuts, resolution=context.resolution))
    for weighted in weighted_cells(cell, short):
        context.progress(0, None)
        order = weighted.ports[np.argsort(found.mu[:, weighted.ports].real, axis=1)]
        at = (np.arange(len(omega))[:, None], order)
        own = Constants(found.mu[at], found.error[at])
        # A wave that is lost may lie on either side of those that follow it.
        own.error[np.logical_or.accumulate((own.error > 1) & _is_steep(own.mu), axis=1)] = 1
        _improve(partial(weighted.constants, threads=context.threads), omega, own)
        found.mu[at], found.error[at] = own
    return found


def _is_steep(mu: Complexes) -> Booleans:
    return np.asarray(mu.real > STEEP)


def _is_rough(mu: Complexes, error: Floats) -> Booleans:
    """Which waves are steep, and so inaccurate that they are sought again."""
    return np.asarray(_is_steep(mu) & (error > _ROUGH * np.minimum(mu.real, _STEEPEST)))


def _short_pieces(mesh: Mesh, omega: float) -> dict[int, list[float]]:
    """Where to cut the exact members (m, by member number), for waves at `omega` in rad/s."""
    span = np.zeros(len(mesh.lengths))
    for part in mesh.parts:
        if isinstance(part.group, ExactElements):
            own = part.group.exponents(np.array([1j * omega]), np.zeros(1, dtype=complex))
            span = np.maximum(span, np.bincount(part.member, own, len(span)))
    pieces = np.ceil(np.minimum(span, _STEEPEST) / _PIECE).astype(int)
    return {
        member: np.linspace(0, mesh.lengths[member], pieces[member] + 1)[1:-1].tolist()
        for member in np.flatnonzero(pieces > 1).tolist()
    }


def _improve(solve: _Solve, omega: Floats, own: Constants) -> None:
    """Overwrite rough constants (point, wave), which are in the order of their attenuations."""
    (mu, error), by_frequency = own, np.argsort(omega)
    rough = by_frequency[_is_rough(mu, error)[by_frequency].any(axis=1)]
    if not len(rough):
        return
    pilots = rough[np.unique(np.linspace(0, len(rough) - 1, _PILOTS).astype(int))]
    # A multiplier of exactly 0 says nothing of where to begin.
    guess = np.where(np.isfinite(mu), mu.real, np.nan)
    guess = np.nan_to_num(np.fmax.accumulate(guess, axis=1), nan=_STEEPEST)
    guess[np.setdiff1d(np.arange(len(omega)), pilots)] = np.nan
    _search(partial(_confirmed, solve), omega, own, guess)

    for wave, seen in enumerate((error < UNRESOLVED).T):
        known, guess[:, wave] = by_frequency[seen[by_frequency]], np.nan
        beside = seen | (np.interp(omega, omega[pilots], seen[pilots]) > 0)
        if len(known):
            guess[beside, wave] = np.interp(omega[beside], omega[known], mu[known, wave].real)
    guess[pilots] = np.nan
    _search(solve, omega, own, guess)


def _confirmed(solve: _Solve, omega: Floats, guess: Floats) -> tuple[Complexes, Floats]:
    """The constants from two weightings. Rounding can pass for a wave in one, but not in both."""
    (mu, error), (again, _) = (solve(omega, guess + step) for step in (0.0, 2.0))
    change = mu[:, :, None] - again[:, None]
    return mu, np.maximum(error, (abs(change.real) + abs(np.exp(1j * change.imag) - 1)).min(axis=2))


def _search(solve: _Solve, omega: Floats, own: Constants, guesses: Floats) -> None:
    """Improve, in `own`, each rough wave for which `guesses` (point, wave) has an attenuation and
    not NaN. Each guess moves towards its wave until it is near, and every wave keeps its best
    value."""
    sought = ~np.isnan(guesses)
    for wave in range(guesses.shape[1]):
        at = np.flatnonzero((sought & _is_rough(*own))[:, wave])
        guess = guesses[at, wave].clip(STEEP, _STEEPEST)
        for _ in range(int(_STEEPEST / _STRIDE) + 2):
            if not len(at):
                break
            mu, error = solve(omega[at], guess)
            better = sought[at] & _is_rough(own.mu[at], own.error[at])
            better &= error < np.minimum(own.error[at], UNRESOLVED)
            own.mu[at] = np.where(better, mu, own.mu[at])
            own.error[at] = np.where(better, error, own.error[at])
            # Even a wave that is lost in rounding appears on its own side of the guess.
            moved = (guess + (mu[:, wave].real - guess).clip(-_STRIDE, _STRIDE)).clip(0, _STEEPEST)
            going = _is_rough(own.mu[at, wave], own.error[at, wave]) & (abs(moved - guess) > _NEAR)
            at, guess = at[going], moved[going]
