"""Undamped natural frequencies and mode shapes, with none missed."""

import numpy as np

from spectral.analyses.eigen.arnoldi_modes import arnoldi_modes
from spectral.analyses.eigen.eigenproblem import Eigenproblem
from spectral.analyses.eigen.factorised_frame import FrameModes
from spectral.analyses.eigen.mode_basis import rigid_vibrations
from spectral.analyses.eigen.mode_method import takes_lanczos
from spectral.analyses.eigen.mode_output import modes_output
from spectral.analyses.eigen.natural_frequencies import natural_frequencies
from spectral.analyses.eigen.resonances import free_vibrations
from spectral.context import Context
from spectral.model import Case, Modes
from spectral.model.attachments import sites_of
from spectral.output import Output


def modes(case: Case, analysis: Modes, context: Context) -> Output:
    """The lowest modes of a frame or a finite plate, with all damping left out."""
    if sites_of(case):
        from spectral.analyses.attachments.attached_modes import attached_modes

        return attached_modes(case, analysis, context, modes)
    if takes_lanczos(case, analysis):
        from spectral.analyses.eigen.lanczos_modes import lanczos_modes

        if found := lanczos_modes(case, analysis, context):
            return found

    problem = Eigenproblem(case, context, damped=False)
    below = None if analysis.below is None else 2 * np.pi * analysis.below
    quick = arnoldi_modes(problem, analysis.count, below) if analysis.method == "auto" else None
    system, motions, spectrum, vibrations = quick or _by_counting(problem, analysis, below)
    if vibrations and analysis.shapes and motions.size:
        rigid = rigid_vibrations(system.mesh, (system.basis @ motions).T)
        vibrations = rigid.followed_by(vibrations)
    omega = np.concatenate([np.zeros(motions.shape[1]), spectrum.s.imag])
    vibrations = vibrations if analysis.shapes else None
    output = modes_output(case, analysis, system.mesh, omega, vibrations, context.threads)
    output.warnings += spectrum.warnings()
    return output


def _by_counting(problem: Eigenproblem, analysis: Modes, below: float | None) -> FrameModes:
    """The modes by the Wittrick–Williams algorithm, with those of a plate that are uniform along
    x."""
    found = _modes_of(problem, analysis, below)
    if not problem.has_uniform_modes:
        return found
    uniform = Eigenproblem(problem.case, problem.context, damped=False, uniform=True)
    highest = below or abs(found.spectrum.s).max(initial=0)
    if not highest:
        return found
    more = _modes_of(uniform, analysis, highest)
    spectrum = found.spectrum.joined(more.spectrum)
    vibrations = found.vibrations and more.vibrations and found.vibrations.joined(more.vibrations)
    motions = np.asarray(problem.system.basis.T @ (uniform.system.basis @ more.rigid))
    return FrameModes(problem.system, motions, spectrum, vibrations)


def _modes_of(problem: Eigenproblem, analysis: Modes, below: float | None) -> FrameModes:
    motions = problem.rigid_motions()
    spectrum = natural_frequencies(problem, motions.shape[1], analysis.count, below)
    if analysis.count is not None:
        spectrum = spectrum.lowest(analysis.count - motions.shape[1])
    vibrations = free_vibrations(problem, spectrum) if analysis.shapes else None
    return FrameModes(problem.system, motions, spectrum, vibrations)
