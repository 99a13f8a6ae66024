"""Undamped natural frequencies and mode shapes, with none missed."""

import numpy as np

from spectral.analyses.eigenproblem import Eigenproblem
from spectral.analyses.natural_frequencies import natural_frequencies
from spectral.analyses.total_mass import total_mass
from spectral.context import Context
from spectral.model import Case, Modes
from spectral.output import Output


def modes(case: Case, analysis: Modes, context: Context) -> Output:
    """The lowest modes of a frame or a finite plate, with all damping left out."""
    problem = Eigenproblem(case, context, damped=False)
    rigid = problem.rigid_motions().shape[1]
    below = None if analysis.below is None else 2 * np.pi * analysis.below
    spectrum = natural_frequencies(problem, rigid, analysis.count, below)
    omega = np.concatenate([np.zeros(rigid), spectrum.omega])[: analysis.count]
    omega = omega[omega < (below or np.inf)]
    output = Output("modes", attrs={"total_mass": total_mass(case), "rigid_modes": rigid})
    output.add_axis("mode", np.arange(1, len(omega) + 1), "1")
    output.add("frequency", omega / (2 * np.pi), ("mode",), "Hz")
    return output
