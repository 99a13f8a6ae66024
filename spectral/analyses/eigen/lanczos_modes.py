"""The modes of a model that is all finite elements, by substructured Lanczos."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np

from spectral.analyses.eigen.eigenproblem import TOLERANCE
from spectral.analyses.eigen.mode_output import modes_output
from spectral.arrays import EPSILON, Floats
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.mechanisms import require_resistance, rigid_count
from spectral.assembly.mesh import Mesh
from spectral.assembly.substructures import split_mesh
from spectral.assembly.system import System
from spectral.assembly.vibrations import Vibrations
from spectral.context import Context, one_blas_thread
from spectral.errors import InputError, SpectralError
from spectral.model import Case, Modes, limits
from spectral.output import Output
from spectral.solvers.lanczos import Eigenpairs, Lanczos, Unsolvable
from spectral.solvers.lanczos_parts import Mapper
from spectral.warning_names import named

# Below this many local dofs in a part, handing it to a thread takes longer than the work.
_WORTH_A_THREAD = 10_000
# The thresholds below are empirical.
# A pivot with a smaller share of its diagonal entry may belong to a mechanism.
_SUSPECT_PIVOT = 1e-7
# A mode with a smaller share of its dofs' separate energies may be rigid. It is, if it deforms
# no element by more than the second.
_SUSPECT_ENERGY, _RIGID = 1e-13, 1e-8


def lanczos_modes(case: Case, analysis: Modes, context: Context) -> Output | None:
    """The lowest modes by shift-and-invert Lanczos iteration, confirmed by a Sturm count.

    Returns None if they cannot be confirmed and the case left the method open.
    """
    mesh = mesh_frame(case, Layout(damped=False))
    if not mesh.parts:
        return None
    names = [member.substructure or "" for member in case.members]
    distinct, labels = np.unique(names, return_inverse=True)
    threads = min(context.threads, len(distinct))
    with _mapper(threads * (mesh.connection.shape[0] > _WORTH_A_THREAD * len(distinct))) as mapper:
        structure, basis = split_mesh(mesh, labels, mapper)
        try:
            spectrum = _solve(Lanczos(structure, context.solved), mesh, analysis)
        except Unsolvable:
            require_resistance(System(mesh))
            if analysis.method == "auto":
                return None
            raise SpectralError('Lanczos does not converge here: try method = "count".') from None

    nodal = basis @ spectrum.vectors
    diagonal_energy = structure.stiffness_diagonal @ spectrum.vectors**2
    suspect = spectrum.values <= _SUSPECT_ENERGY * diagonal_energy
    rigid = rigid_count(mesh, nodal[:, suspect], _RIGID) if suspect.any() else 0
    omega = np.append(np.zeros(rigid), np.sqrt(spectrum.values[rigid:]))
    # A shape's last digits strain the stiffest elements, which a very soft mode may feel.
    shape_rounding = (
        EPSILON**2
        * diagonal_energy[rigid:]
        / np.maximum(spectrum.values, np.finfo(float).tiny)[rigid:]
    )
    warnings = list(_warnings(spectrum.confirmed, shape_rounding.max(initial=spectrum.error)))
    if warnings and analysis.method == "auto":
        return None
    vibrations = _vibrations(mesh, omega, nodal) if analysis.shapes else None
    output = modes_output(case, analysis, mesh, omega, vibrations, context.threads)
    output.warnings += warnings
    return output


@contextmanager
def _mapper(threads: int) -> Iterator[Mapper]:
    with one_blas_thread(), ThreadPoolExecutor(max(threads, 1)) as pool:
        yield pool.map if threads > 1 else map


def _solve(solver: Lanczos, mesh: Mesh, analysis: Modes) -> Eigenpairs:
    if solver.weakest_pivot < _SUSPECT_PIVOT and solver.available < solver.structure.size:
        require_resistance(System(mesh))
    if analysis.below is None:
        return solver.lowest(analysis.count or 0)
    limit = (2 * np.pi * analysis.below) ** 2
    count = solver.count_below(limit)
    if count > limits.MODES:
        raise InputError(f"below: {count:,} modes lie below it: the limit is {limits.MODES:,}")
    return solver.below(limit, count)


def _vibrations(mesh: Mesh, omega: Floats, nodal: Floats) -> Vibrations:
    """The modes at `omega` (rad/s) with shapes `nodal` (dof, mode). Finite elements need no end
    forces, so those are 0.
    """
    force = np.broadcast_to(0.0, (len(omega), mesh.connection.shape[0]))
    s = 1j * omega.astype(complex)
    return Vibrations(s, np.zeros_like(s), nodal.T, force)


def _warnings(confirmed: bool, error: float) -> Iterator[str]:
    if not confirmed:
        yield named(
            "modes_incomplete",
            'A Sturm count does not confirm that no mode is missing: try method = "count".',
        )
    if error > TOLERANCE:
        yield named(
            "eigenvalue_rounding",
            f'Rounding leaves the lowest modes good only to {error:.0e}: try method = "count".',
        )
