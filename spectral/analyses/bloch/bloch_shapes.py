"""The complex shapes of a cell's Bloch waves, as they are stored."""

import numpy as np

from spectral.analyses.eigen.mode_basis import canonical_turn, mode_basis
from spectral.analyses.eigen.mode_shapes import add_frame_shapes, points_along
from spectral.assembly.even_samples import write_even_samples
from spectral.assembly.mesh import Mesh
from spectral.assembly.vibrations import Vibrations
from spectral.model import Case
from spectral.output import Output
from spectral.warning_names import named


def add_bloch_shapes(output: Output, case: Case, cell: Mesh, waves: list[Vibrations]) -> None:
    """Store the `waves` of each point, with a mass of 1 kg in the cell and a real largest motion.
    The output has their frequencies already."""
    count, nodes = output["frequency"].shape[1], len(cell.node_names)
    highest = max(waves, key=lambda each: abs(each.s).max(initial=0))
    points = points_along(case, cell, highest, min(count, len(highest.s)), len(waves))
    size = (nodes + len(cell.lengths) * points, len(cell.fields))
    shapes = np.full((len(waves), count, *size), complex(np.nan, np.nan))
    for own, some in zip(shapes, waves, strict=True):
        if len(some.s):
            basis = mode_basis(cell, some, cell.translations, undamped=True, threads=1)
            modes, samples = some.mixed(basis.mix), np.empty((len(some.s), *size), dtype=complex)
            write_even_samples(cell, modes, modes.ends(cell), points, samples, threads=1)
            turn = canonical_turn(cell, modes, basis, samples)[:count]
            own[: len(turn)] = np.tensordot(turn, samples, 1)
    if hidden := int((np.isnan(shapes[:, :, 0, 0]) & ~np.isnan(output["frequency"])).sum()):
        text = f"Rounding hides {hidden} of the shapes: they are NaN."
        output.warnings.append(named("shape_rounding", text))
    members = shapes[:, :, nodes:].reshape(len(waves), count, len(cell.lengths), points, size[1])
    add_frame_shapes(output, case, cell, shapes[:, :, :nodes], members, ("point", "mode"), "place")
