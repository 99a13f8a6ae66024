"""Undamped natural frequencies and mode shapes, with none missed."""

import numpy as np

from spectral.analyses.eigen.eigenproblem import Eigenproblem
from spectral.analyses.eigen.mode_basis import rigid_vibrations
from spectral.analyses.eigen.mode_method import takes_lanczos
from spectral.analyses.eigen.mode_output import modes_output
from spectral.analyses.eigen.natural_frequencies import natural_frequencies
from spectral.analyses.eigen.resonances import free_vibrations
from spectral.context import Context
from spectral.model import Case, Modes
from spectral.output import Output


def modes(case: Case, analysis: Modes, context: Context) -> Output:
    """The lowest modes of a frame or a finite plate, with all damping left out."""
    if takes_lanczos(case, analysis):
        from spectral.analyses.eigen.lanczos_modes import lanczos_modes

        if found := lanczos_modes(case, analysis, context):
            return found

    problem = Eigenproblem(case, context, damped=False)
    mesh, motions = problem.system.mesh, problem.rigid_motions()
    rigid = motions.shape[1]
    below = None if analysis.below is None else 2 * np.pi * analysis.below
    spectrum = natural_frequencies(problem, rigid, analysis.count, below)
    if analysis.count is not None:
        spectrum = spectrum.lowest(analysis.count - rigid)

    vibrations = None
    if analysis.shapes:
        vibrations = rigid_vibrations(mesh, (problem.system.basis @ motions).T)
        vibrations = vibrations.followed_by(free_vibrations(problem, spectrum))
    omega = np.concatenate([np.zeros(rigid), spectrum.s.imag])
    output = modes_output(case, analysis, mesh, omega, vibrations)
    output.warnings += spectrum.warnings()
    return output
