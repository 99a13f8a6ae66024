"""The propagation constants μ of a cell's waves, for which u(next cell) = exp(−μ)·u."""

from copy import copy
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats
from spectral.assembly.mechanisms import held_still, rigid_motions
from spectral.assembly.mesh import Mesh
from spectral.assembly.periodic.cell import Cell, CellResponse
from spectral.assembly.periodic.pairing import Pairing
from spectral.assembly.periodic.waves import bloch_waves
from spectral.context import Context

#: A wave is steep if its attenuation passes the first, in nepers per cell. It is lost in rounding
#: if its error also passes the second.
STEEP, UNRESOLVED = 5.0, 1e-4
# The relative accuracy of the cell's scattering matrix.
_ACCURACY = 1e-11
# Entries of the scattering matrices that are worked on together.
_AT_ONCE = 200_000
# Waves with more attenuation than this are never taken to propagate.
_NEARLY_UNATTENUATED = 1e-3
# A wave is classified only if one of its two distances is this many times the other.
_MARGIN = 4.0
# A decaying wave whose phase is this near to 0 or π has that phase.
_REAL = 1e-12


class Constants(NamedTuple):
    """`mu` (point, wave) of the waves that go forward: the attenuation in nepers, plus i times the
    phase in rad. `error` is absolute. Both are NaN at a mode that is confined to the cell."""

    mu: Complexes
    error: Floats


class Propagation:
    """The waves of a cell that repeats in one direction."""

    def __init__(self, mesh: Mesh, pairing: Pairing, context: Context) -> None:
        self.cell = Cell(mesh, pairing, context)
        self._response, self._context = CellResponse(self.cell), context.quiet()

    def __call__(
        self, omega: Floats, judged: bool = True, context: Context | None = None
    ) -> Constants:
        """The constants at `omega` (point,) in rad/s, as they are computed: see `tidied`. Their
        errors are NaN unless they are `judged`. A `context` hears of the progress."""
        shape = (len(omega), self.cell.size)
        found = Constants(np.empty(shape, dtype=complex), np.empty(shape))
        step = max(1, _AT_ONCE // (2 * self.cell.size) ** 2)
        for start in range(0, len(omega), step):
            some = slice(start, start + step)
            scattering, error = self._scattering(omega[some])
            waves = bloch_waves(scattering, error if judged else None)
            with np.errstate(all="ignore"):
                found.mu[some] = -np.log(waves.multiplier)
                found.error[some] = waves.error / abs(waves.multiplier)
            found.error[some][abs(waves.multiplier) < 1e-305] = np.inf
            found.mu[some][judged & np.isnan(waves.error)] = complex(np.nan, np.nan)
            (context or self._context).progress(min(start + step, len(omega)), len(omega))
        return found

    def _scattering(self, omega: Floats) -> tuple[Complexes, Floats]:
        """The scattering matrices (point, 2m, 2m) and their errors (point,)."""
        scattering, *_, error = self._response(1j * omega, _ACCURACY, self._context)
        if (loose := (omega == 0) & np.isnan(scattering[:, 0, 0])).any():
            # No wave drives a part that is free inside the cell, so it may as well be held.
            held = copy(self.cell)
            held.system = held_still(held.system, rigid_motions(held.system))
            held.mesh = held.system.mesh
            at_rest = CellResponse(held)(0j * omega[loose], _ACCURACY, self._context)
            scattering[loose], error[loose] = at_rest.scattering, at_rest.error
        return scattering, error


def classify_waves(mu: Complexes) -> tuple[Booleans, Booleans]:
    """Which waves (point, wave) of an undamped cell surely propagate, and which surely decay.

    The multiplier of a propagating wave lies on the unit circle. That of a decaying wave has its
    conjugate among the forward waves. So of the distance to the circle and that to the nearest
    conjugate, one is only rounding, and the smaller gives the kind.
    """
    attenuation = np.fmin(abs(mu.real), 1.0)
    multiplier = np.exp(-np.where(attenuation < _NEARLY_UNATTENUATED, mu, 1.0))
    apart = abs(multiplier[:, :, None] - multiplier.conj()[:, None]).min(axis=2)
    return apart > _MARGIN * attenuation, attenuation > _MARGIN * apart


def tidied(found: Constants, damped: bool) -> Constants:
    """The constants by rising attenuation, with phases in (−π, π], and an infinite attenuation for
    each wave that is lost in rounding.

    Unless the cell is `damped`, waves that propagate get an attenuation of exactly 0, and those
    that only decay a phase of exactly 0 or π. Any wave that cannot be told from μ = 0 gets that.
    """
    error, lost = found.error, (found.error > UNRESOLVED) & (found.mu.real > STEEP)
    mu = np.where(lost, 1.0, found.mu)
    attenuation, phase = np.maximum(mu.real, 0), mu.imag
    if not damped:
        passing, decaying = classify_waves(mu)
        attenuation = np.where(passing | (~decaying & (attenuation <= error)), 0.0, attenuation)
        real = ~passing & (abs(np.sin(phase)) <= np.maximum(error, _REAL))
        phase = np.where(real, np.pi * (np.cos(phase) < 0), phase)
    mu = attenuation + 1j * np.where(phase <= -np.pi, np.pi, phase)
    mu = np.where(lost, np.inf, np.where(abs(found.mu) <= 2 * error, 0, mu))
    order = np.lexsort((-mu.imag, abs(mu.imag).round(9), mu.real.round(9)))
    return Constants._make(
        np.take_along_axis(each, order, axis=1) for each in (mu, np.where(lost, np.inf, error))
    )
