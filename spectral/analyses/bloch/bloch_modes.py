"""The natural frequencies of a cell at given phases, by the Wittrick–Williams count, and their
Bloch waves.
"""

from typing import NamedTuple

import numpy as np

from spectral.analyses.eigen.eigenproblem import (
    TOLERANCE,
    TRUSTED_CONDITION,
    Eigenproblem,
    Eigenvalues,
)
from spectral.analyses.eigen.mode_basis import repeated_sets, rigid_vibrations
from spectral.analyses.eigen.natural_frequencies import natural_frequencies
from spectral.analyses.eigen.resonances import free_vibrations
from spectral.arrays import EPSILON, Floats, Integers
from spectral.assembly.frame.stability import is_buckled
from spectral.assembly.mechanisms import rigid_motions
from spectral.assembly.mesh import Mesh
from spectral.assembly.periodic.bloch_mesh import bloch_mesh
from spectral.assembly.periodic.pairing import Pairing
from spectral.assembly.system import System
from spectral.assembly.vibrations import Vibrations, mass_products
from spectral.context import Context
from spectral.elements.finite.two_node import FiniteElements
from spectral.errors import InputError
from spectral.model import Case
from spectral.solvers.roots import Brackets, RootCount

# A phase in rad below which a wave may pass for a rigid motion.
_LONG_WAVE = 0.37
# Rounding hides a beam's wave of a smaller phase (rad), and such phases are meant as 0 or 2π.
_AT_THE_CENTRE = 5e-7


class BlochModes(NamedTuple):
    """Rising `omega` (mode,) in rad/s with its relative `error`, and any `vibrations` of the cell,
    of which there may be a few more. Rigid motions come first, at exactly 0."""

    omega: Floats
    error: Floats
    vibrations: Vibrations | None


class BlochProblem(Eigenproblem):
    """The free vibration of an undamped `cell` whose faces are tied at `phases` (direction,)."""

    def __init__(
        self, case: Case, cell: Mesh, pairing: Pairing, phases: Floats, context: Context
    ) -> None:
        self.case, self.context, self._cell = case, context.quiet(), cell
        folded = np.angle(np.exp(1j * phases))
        if abs(folded).max() < _AT_THE_CENTRE:
            phases = folded = 0 * phases
        self._pairing, self._folded = pairing, folded
        self._tied = bloch_mesh(cell, pairing, phases)
        self.system = System(self._tied.mesh)
        if any(m.axial_force < 0 for m in case.members) and is_buckled(self.system, context):
            raise InputError(
                "The members' axial_force buckles the structure, in a wave of the phases "
                f"{np.round(phases, 6).tolist()} rad. Tension is positive."
            )

    def rigid_motions(self) -> Floats:
        """The motions (unknown, motion) that strain nothing. Refuses a mechanism.

        A very long wave strains so little that it may pass for a rigid motion. It is rigid only if
        a shorter one in the same direction is, as in a lattice of hinged bars.
        """
        motions, phases = super().rigid_motions(), self._folded
        if motions.size and self._tied.copies > 1 and (size := abs(phases).max()) < _LONG_WAVE:
            shorter = bloch_mesh(self._cell, self._pairing, phases * _LONG_WAVE / size)
            kept = rigid_motions(System(shorter.mesh)).shape[1]
            return motions[:, max(motions.shape[1] - kept, 0) :]  # the least strained come last
        return motions

    def count_below(self, omega: Floats) -> int:
        """About how many modes lie below the highest of some trial `omega` in rad/s."""
        found = self.count_and_logdet(1j * omega, np.zeros(len(omega), dtype=np.int64))
        return int(found.count.max()) // self._tied.copies

    def mode_near(self, number: int, guess: float, share: float) -> float:
        """ω (rad/s) of the mode of that `number`, from 1, if the count places it within a `share`
        of the `guess`. Otherwise it is the guess."""

        def count_roots(omega: Floats, branch: Integers) -> RootCount:
            found = self.count_and_logdet(1j * omega, branch)
            trusted = found.condition < TRUSTED_CONDITION
            return RootCount(found.count, found.log_determinant.real, trusted)

        branch, index = np.zeros(2, dtype=np.int64), self._tied.copies * (number - 1)
        brackets = Brackets(count_roots, branch[:1])
        ends = brackets.read(guess * (1 + np.array([-share, share])), branch)
        if not (ends.trusted.all() and ends.below[0] <= index < ends.below[1]):
            return guess
        return float(brackets.roots(branch[:1], np.array([index]), TOLERANCE, TOLERANCE).value[0])

    def modes(self, count: int, shapes: bool = False) -> BlochModes:
        """The lowest `count` modes, or as many as there are."""
        motions, copies = self.rigid_motions(), self._tied.copies
        rigid = motions.shape[1]
        spectrum = natural_frequencies(self, rigid, copies * count, None)
        spectrum = spectrum.lowest(copies * count - rigid)
        omega, error = (
            np.append(np.zeros(rigid), each)[::copies][:count]
            for each in (spectrum.s.imag, spectrum.error)
        )
        error[:1] = np.maximum(error[:1], self._long_wave_rounding())
        return BlochModes(omega, error, self._waves(motions, spectrum) if shapes else None)

    def _long_wave_rounding(self) -> float:
        """The relative error of a wave whose curvature is a difference of far larger nodal motions,
        in a beam of many finite elements. No search for the root sees it."""
        beams = (part for part in self._cell.parts if isinstance(part.group, FiniteElements))
        counts = [np.bincount(part.member).max() for part in beams if part.group.components > 1]
        phase = abs(self._folded).max()
        if self._tied.copies == 1 or phase > _LONG_WAVE:
            return 0.0
        return float(min(EPSILON * (max(counts, default=0) / phase) ** 2, 1))

    def _waves(self, motions: Floats, spectrum: Eigenvalues) -> Vibrations:
        """The cell's complex motions. The tied mesh may have each twice, a quarter cycle apart."""
        tied, found = self._tied, free_vibrations(self, spectrum)
        if motions.size:
            found = rigid_vibrations(tied.mesh, (self.system.basis @ motions).T).followed_by(found)
        if tied.copies == 1:
            found = found.real()
        waves = found._replace(nodal=tied.nodal(found.nodal), force=tied.force(found.force))
        if tied.copies == 1 or not len(waves.s):
            return waves
        products = np.nan_to_num(mass_products(self._cell, waves))
        mix = np.zeros_like(products)
        for at in repeated_sets(waves):
            # Half of these mixtures cancel, and the others take every second place.
            mixtures = np.linalg.eigh(products[np.ix_(at, at)])[1].T[::-1]
            kept = np.sort(at[at % 2 == 0])
            mix[np.ix_(kept, at)] = mixtures[: len(kept)]
        return waves.mixed(mix).pick(slice(None, None, 2))
