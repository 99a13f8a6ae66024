"""The mixed form of unloaded exact elements, in lanes: see `ExactElements.mixed_form`."""

from spectral.arrays import Floats
from spectral.elements.contract import Points
from spectral.elements.damping import lane_factors
from spectral.elements.exact import engine
from spectral.elements.exact.tables import Equations, Work
from spectral.lanes.jit import kernel
from spectral.lanes.layout import LANES, aligned
from spectral.lanes.matrices import fill, solve_in_place
from spectral.lanes.primitives import join, load, magnitude, real, store, where

#: Each element has the matrix on its displacements, that on its forces, and the latter's inverse.
MATRICES = 3


def packed_scattering(equations: Equations, points: Points) -> list[Floats]:
    """The three arrays that `engine.scattering_matrices` fills, at these `points`."""
    shapes = ((equations.states,) * 2, (2, equations.fields), ())
    packed = [aligned(points.blocks, len(equations.length), *shape, 2, LANES) for shape in shapes]
    engine.scattering_matrices(equations, Work.for_equations(equations), points.packed, *packed)
    return packed


def write_mixed_values(equations: Equations, points: Points, values: Floats, first: int) -> None:
    """Write (element, matrix, row, column) into `values` (block, item, 2, LANES) at `first`."""
    S, ports, _ = packed_scattering(equations, points)
    space = aligned(2 * equations.states**2, 2, LANES)
    _from_scattering(equations.damping, points.packed, S, ports, space, values, first)


@kernel
def _from_scattering(
    damping: Floats,
    points: Floats,
    S: Floats,
    ports: Floats,
    space: Floats,
    values: Floats,
    first: int,
) -> None:
    """The rows say that the waves which leave, at the start and then at the end, are S times those
    which enter."""
    count, size = S.shape[1:3]
    n, stride, entries = size // 2, 2 * size, size * size
    for block in range(len(values)):
        for element in range(count):
            modulus = lane_factors(load(points, 2 * block), damping, element)[0]
            soft, item = 1.0 / modulus, block * count + element
            at = block * values.shape[1] + first + MATRICES * entries * element
            for j in range(size):
                port = load(ports, size * item + j % n)
                scale = real(load(ports, size * item + n + j % n))
                to_scaled = soft * (1.0 / scale)
                # The shares of the end's displacement and of the force on it, in each wave.
                ported = magnitude(port) > 0.0
                forward = join(1.0, 0.0), port
                backward = where(ported, 1.0, 0.0), where(ported, -port, 1.0)
                leaves = (backward[0] + 0j, -backward[1]) if j < n else forward
                enters = (forward[0], -forward[1]) if j < n else (backward[0] + 0j, backward[1])
                for i in range(size):
                    entry = load(S, (item * size + (i + n) % size) * size + j)
                    on_motion = leaves[0] * (1.0 * (i == j)) - entry * enters[0]
                    on_force = leaves[1] * (1.0 * (i == j)) - entry * enters[1]
                    store(values, at + i * size + j, on_motion * scale)
                    store(values, at + entries + i * size + j, on_force * to_scaled)
                    store(space, i * stride + j, on_force * to_scaled)
            fill(space, stride, size, size, size, 1.0)
            solve_in_place(space, stride, 0, size, stride)
            for i in range(size):
                for j in range(size):
                    store(
                        values, at + 2 * entries + i * size + j, load(space, i * stride + size + j)
                    )
