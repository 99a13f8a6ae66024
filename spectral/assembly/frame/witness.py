"""A random load on all dofs of a frame, and a probe that sums all dofs with the same weights.

Every mode shows in the response between the two, even one that the user's own loads and probes
barely touch. So that pair, the *witness*, reveals resonances that a fit or a search might miss.
"""

import numpy as np

from spectral.arrays import Booleans, Floats
from spectral.assembly.system import System
from spectral.model import Case, Load, Probe
from spectral.sections.taper import needs_refinement


class WitnessLoad(Load):
    """Stands for loads of `witness_weights` on the dofs. It is no part of any user's case."""

    seed: int = 0


class WitnessProbe(Probe):
    """Stands for the sum of the dofs' motions, times their `witness_weights`."""

    seed: int = 0


def witness_weights(case: Case, system: System, sound: Booleans, seed: int) -> Floats:
    """Seeded random weights (dof,) on those `sound` dofs (dof,) that can move.

    The load and the reading share them, so each mode enters by a square.
    """
    weights = np.random.default_rng(seed).normal(size=len(sound))
    weights *= sound & (abs(system.basis).sum(axis=1) > 0)
    # A taper has other nodes in each band of frequency, and the sum must not jump between bands.
    if needs_refinement(case):
        weights *= system.mesh.node < len(case.nodes)
    return weights
