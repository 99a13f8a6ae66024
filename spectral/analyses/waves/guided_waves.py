"""What the searches for the propagating waves of panels and of walls have in common."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from spectral.analyses.eigen.eigenproblem import Eigenvalues
from spectral.analyses.waves.branches import Branches
from spectral.analyses.waves.cross_section import CrossSection
from spectral.arrays import Booleans, Floats, Integers
from spectral.context import Context
from spectral.errors import InputError
from spectral.model import Case, Plate, limits
from spectral.output import Output
from spectral.warning_names import named

#: Stored shapes have this many steps to each half-wave across the section.
STEPS_A_HALF_WAVE = 8
_WORTH_A_WARNING = 1e-6


class GuidedWaves(ABC):
    """The waves that propagate along an undamped plate with this cross-`section`.

    `cut_on` (branch,) is the lowest ω of each branch in rad/s. `warnings` grows with each call.
    """

    section: CrossSection
    cut_on: Floats
    #: The points on branches that are solved together.
    _batch: ClassVar[int]

    def __init__(self, case: Case, plate: Plate, context: Context) -> None:
        if "anechoic" in plate.edges:
            raise InputError(
                "plate.edges: waves leave through an anechoic edge, so the strip has no set of "
                "guided branches to list. Give it another edge, or ask for a field."
            )
        if not any(case.materials[ply.material].density for ply in plate.plies):
            cause = "the plate has no mass, so it carries no waves"
            raise InputError(f"plate.{plate.parts_key}: {cause}.")
        self._context = context
        self.warnings: list[str] = []

    @abstractmethod
    def branches(self, omega: Floats) -> Branches:
        """The wavenumbers and group speeds at `omega` (rad/s), or NaN where a branch has none.

        Each wave carries energy towards +x, so a backward one has a negative wavenumber.
        """

    @abstractmethod
    def add_shapes(self, output: Output, omega: Floats, k: Floats) -> None:
        """Store each branch's shape at its cut-on and at its highest frequency, with their axes.
        `k` (branch, frequency) has the wavenumbers at `omega`."""

    @abstractmethod
    def _solve(self, omega: Floats, branch: Integers) -> tuple[Floats, Floats, Floats]:
        """k, dω/dk and their relative error, on each `branch` at its `omega`. All are (point,)."""

    def _first_cut_ons(self, top: float, rigid: int, least: int) -> tuple[Eigenvalues, float]:
        """The cut-ons after the `rigid` ones, up to `top` (rad/s) but no fewer than `least`, and
        the ω up to which they were sought."""
        section = self.section
        # No strip cuts on far below a uniform one of its softest panel. The odd factors keep the
        # trial frequency off the cut-ons themselves.
        reach = max(1.0013 * top, 0.917 * section.bound.lowest_frequency(1 / section.plate.width))
        wanted = rigid + least if least else 1
        while (count := section.count(np.array([reach]), np.zeros(1)).count[0]) < wanted:
            reach *= 3
        if count > limits.BRANCHES:
            raise InputError(
                f"frequencies: {count:,} branches cut on below {top / (2 * np.pi):g} Hz. "
                f"The limit is {limits.BRANCHES:,}."
            )
        found = section.cut_ons(reach, rigid)
        if not np.isfinite(found.error).all():
            cause = "rounding hides the frequencies at which waves cut on"
            raise InputError(f"plate: {cause}. {narrowest(section.plate)}")
        self.warnings += found.pick(found.error > _WORTH_A_WARNING).warnings("cut-on")
        return found, reach

    def _solve_all(
        self, omega: Floats, wanted: Booleans, judged: Booleans
    ) -> tuple[Floats, Floats]:
        """k and dω/dk (branch, frequency) where they are `wanted`, and NaN elsewhere. Warns of
        rounding at those of the `omega` (frequency,) that are `judged`."""
        k, speed = np.full((2, *wanted.shape), np.nan)
        branch, column = np.nonzero(wanted)
        error = np.zeros(len(branch))
        for start in range(0, len(branch), self._batch):
            part = slice(start, start + self._batch)
            at = (branch[part], column[part])
            k[at], speed[at], error[part] = self._solve(omega[column[part]], branch[part])
            self._context.progress(min(part.stop, len(branch)), len(branch))
        if (rough := ~(error <= _WORTH_A_WARNING) & judged[column]).any():
            hertz = omega[column[rough]] / (2 * np.pi)
            text = (
                f"Rounding leaves {rough.sum()} wavenumbers or speeds, from {hertz.min():.6g} "
                f"to {hertz.max():.6g} Hz, good only to {np.fmin(error[rough], 1).max():.0e}."
            )
            self.warnings.append(named("eigenvalue_rounding", text))
        return k, speed


def narrowest(plate: Plate) -> str:
    """Advice where rounding is large. A part's stiffness goes as the inverse cube of its width."""
    part = int(np.argmin(plate.widths))
    return (
        f"The narrowest part is plate.{plate.parts_key}[{part + 1}], of {plate.widths[part]:.3g} "
        "m. If that is a sliver, merge it with its neighbour."
    )
