"""Mode shapes as they are stored: at the nodes, and along the members or over the plate."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spectral.analyses.eigen.modal_a import modal_a
from spectral.analyses.eigen.mode_basis import TIE, canonical_turn, mode_basis, repeated_sets
from spectral.analyses.eigen.mode_probes import add_probe_shapes, probe_motions
from spectral.analyses.eigen.mode_shares import ModeShares
from spectral.arrays import Complexes, Floats
from spectral.assembly.even_samples import write_even_samples
from spectral.assembly.mesh import Mesh
from spectral.assembly.vibrations import Vibrations, filled_exactly, half_waves
from spectral.context import one_blas_thread
from spectral.errors import InputError
from spectral.model import Case, Plate, limits
from spectral.model.geometry import member_points
from spectral.model.values import DOFS
from spectral.output import Output
from spectral.warning_names import named

_STEPS_A_HALF_WAVE = 6
_FEWEST_STEPS, _USUAL_STEPS, _MOST_STEPS = 4, 20, 2000
# Points are thinned to keep the shapes within so many values.
_MOST_VALUES = 20_000_000
# Modes that are worked on together.
_BLOCK = 16
# Distinct undamped modes with a larger normalised mass product are warned of.
_ORTHOGONAL = 1e-8


@one_blas_thread()
def add_shapes(
    output: Output,
    case: Case,
    mesh: Mesh,
    vibrations: Vibrations,
    count: int,
    fill: str,
    threads: int,
    shares: ModeShares | None = None,
) -> Floats:
    """Store the first `count` shapes, and return their effective masses (mode, 3) in kg.

    `shares` is given each block of undamped modes.
    """
    undamped, points = output.type != "damped_modes", points_along(case, mesh, vibrations, count)
    places = len(mesh.node_names) + len(mesh.lengths) * points
    blocks = list(_blocks(vibrations.s, count))
    vibrations = vibrations.real() if undamped else vibrations
    size = (blocks[-1].stop if blocks else 0, places, len(mesh.fields))
    shapes = np.empty(size, dtype=float if undamped else complex)
    masses, overlap = np.empty((count, 3)), 0.0
    scales = np.empty(count, dtype=complex)
    at_probes, rigid = [], shares.rigid if shares else mesh.translations
    for block in blocks:
        some, kept, samples = vibrations.pick(block), count - block.start, shapes[block]
        basis = mode_basis(mesh, some, rigid, undamped, threads)
        modes = some.mixed(basis.mix)
        filled, ends = (mesh, modes), [own.mixed_ends(basis.mix) for own in basis.momenta]
        if fill == "exact":
            filled = filled_exactly(mesh, modes)
            ends = filled[1].ends(mesh)
        write_even_samples(*filled, ends, points, samples, threads)
        turn = canonical_turn(mesh, modes, basis, samples)
        basis = basis._replace(mix=turn @ basis.mix, participation=turn @ basis.participation)
        if shares:
            shares.add(some, basis, kept)
        if not undamped:
            scale, turn = modal_a(mesh, modes, turn)
            scales[block] = scale[:kept]
        for at in repeated_sets(modes):
            if len(at) > 1:
                samples[at] = np.tensordot(turn[np.ix_(at, at)], samples[at], 1)
            elif (phase := turn[at[0], at[0]]) != 1:
                samples[at[0]] *= phase
        at_probes.append(turn[:kept] @ probe_motions(case, *filled))
        masses[block] = abs(basis.participation[:kept, :3]) ** 2
        overlap = max(overlap, basis.overlap)
    if not undamped:
        output.add("modal_a", scales, ("mode",), "1/s")
    add_probe_shapes(output, case, at_probes)
    if overlap > _ORTHOGONAL:
        output.warnings.append(
            named("shape_rounding", f"Rounding leaves the shapes orthogonal only to {overlap:.0e}.")
        )
    if len(hidden := 1 + np.flatnonzero(np.isnan(masses[:, 0]))):
        output.warnings.append(
            named(
                "shape_rounding",
                f"Rounding hides {len(hidden)} of the shapes, from mode {hidden[0]}: they are NaN.",
            )
        )

    nodes, members = np.split(shapes[:count], [len(mesh.node_names)], axis=1)
    members = members.reshape(count, len(mesh.lengths), points, len(mesh.fields))
    if case.plate is None:
        add_frame_shapes(output, case, mesh, nodes, members)
        return masses * np.isin(DOFS[:3], case.kept_dofs)
    lengths = _add_plate(output, case.plate, vibrations.k[:count].real, members[:, 0, :, 1])
    return np.outer(masses[:, 1] * lengths, [0.0, 0.0, 1.0])


def add_frame_shapes(
    output: Output,
    case: Case,
    mesh: Mesh,
    nodes: NDArray[Any],
    members: NDArray[Any],
    modes: tuple[str, ...] = ("mode",),
    along: str = "point",
) -> None:
    """Store the motions of `nodes` (..., node, field) and `members` (..., member, point, field).
    `modes` names their leading axes, and `along` that of the points."""
    output.add_axis("node", mesh.node_names)
    output.add_axis("dof", list(DOFS))
    output.add("node_shape", nodes[..., : len(DOFS)], (*modes, "node", "dof"), "SI")
    if case.members:
        output.add_axis("member", mesh.members.names)
        output.add_axis("axis", ["x", "y", "z"])
        position = member_points(case, np.linspace(0, 1, members.shape[-2]))[0]
        output.add("position", position, ("member", along, "axis"), "m")
        output.add("shape", members[..., : len(DOFS)], (*modes, "member", along, "dof"), "SI")
    if further := list(mesh.fields[len(DOFS) :]):
        output.add_axis("further_field", further)
        axes = (*modes, "member", along, "further_field")
        output.add("further_shape", members[..., len(DOFS) :], axes, "SI")


def _add_plate(output: Output, plate: Plate, k: Floats, across: NDArray[Any]) -> Floats:
    """Store the shapes `across` (mode, y) times unit sines. Returns the sines' (∫ dx)² in m."""
    assert plate.length is not None
    m = np.rint(k * plate.length / np.pi).astype(np.int64)
    x = np.linspace(0, plate.length, _point_count(m.max(initial=0), 2 * _USUAL_STEPS, across.size))
    along = np.sqrt(2 / plate.length) * np.sin(np.outer(k, x))
    output.add_axis("x", x, "m")
    output.add_axis("y", np.linspace(0, plate.width, across.shape[1]), "m")
    output.add("half_waves", m, ("mode",), "1")
    output.add("shape", along[:, :, None] * across[:, None], ("mode", "x", "y"), "kg^-0.5")
    return np.asarray((m % 2) * 8 / (plate.length * k * k))


def points_along(case: Case, mesh: Mesh, vibrations: Vibrations, count: int, sets: int = 1) -> int:
    """How many points along each member show the highest of `count` modes, if so many `sets` of
    them are stored."""
    values = len(mesh.fields) * sets * count * len(mesh.lengths)
    if values * _FEWEST_STEPS > limits.RESULT_VALUES:
        raise InputError(f"The shapes of {sets * count:,} modes are too large: set shapes = false.")
    last = vibrations.pick(slice(max(count - 1, 0), count))
    # However fine a mesh is, mode n has no more than about n half-waves.
    waves = min(half_waves(mesh, last.s, last.k), count + 2) if count else 0
    if case.plate is None:
        return _point_count(waves, _USUAL_STEPS, values)
    return _point_count(waves, 2 * _USUAL_STEPS, np.sqrt(_MOST_VALUES * count))


def _point_count(waves: float, usual_steps: int, values_each: float) -> int:
    """How many points show so many half-`waves`, within the limits on size. They include the
    quarter points, and each stores `values_each` numbers.
    """
    wanted = max(_STEPS_A_HALF_WAVE * waves + 3, usual_steps)
    steps = min(wanted, _MOST_STEPS, _MOST_VALUES / max(values_each, 1))
    return 1 + max(_FEWEST_STEPS, 4 * int(steps / 4))


def _blocks(s: Complexes, count: int) -> Iterator[slice]:
    """Runs of modes that cover the first `count`, and end at wide gaps between eigenvalues."""
    size = abs(s)
    gaps = np.append(np.diff(size) / np.maximum(size[1:], np.finfo(float).tiny), np.inf)
    start = 0
    while start < count:
        last = min(start + _BLOCK, count) - 1
        last += int(np.argmax(gaps[last:] > TIE))
        last += int(np.argmax(gaps[last : last + _BLOCK]))
        yield slice(start, last + 1)
        start = last + 1
