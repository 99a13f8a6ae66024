"""Which coordinates of a cell's mesh are the same coordinate of different cells."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import eye_array

from spectral.arrays import Booleans, Floats, Integers
from spectral.assembly.mesh import Mesh
from spectral.errors import InputError
from spectral.model import Case
from spectral.model.checks.places import TYPED
from spectral.model.lattice import node_images, translations


class Pairing(NamedTuple):
    """How the coordinates of a cell repeat in the endless structure.

    Coordinate c of cell n is coordinate `home[c]` of cell n + `shift[c]`, with the same sign. So a
    Bloch wave has q[c] = exp(−i·phases·shift[c])·v[home[c]]. `home` is (coordinate,), and `shift`
    (coordinate, direction) is 0 or 1: in one direction, 1 on the second nodes of the pairs.
    `translations` (direction, 3) are the lattice vectors in m.

    Coordinates with one home are all free or all held, but an element may move only some of them.
    """

    home: Integers
    shift: Integers
    translations: Floats

    @property
    def paired(self) -> Booleans:
        """Which coordinates (coordinate,) lie on a face of the cell."""
        return np.asarray(np.bincount(self.home)[self.home] > 1)


def pair_coordinates(case: Case, mesh: Mesh) -> Pairing:
    """The pairing for a mesh of a periodic case, in which paired nodes own the same dofs."""
    images, count = node_images(case), len(case.nodes)
    home = np.arange(len(mesh.node))
    shift = np.zeros((len(home), len(case.periodic)), dtype=np.int64)
    named = np.flatnonzero(mesh.node < count)
    node, first = mesh.node[named], mesh.node_dofs[:, 0]
    home[named] += first[images.home[node]] - first[node]
    shift[named] = images.shift[node]
    pairing = Pairing(home, shift, translations(case))
    if case.rigid_links or case.constraints:
        _require_links_alike(mesh, pairing, "rigid_links" if case.rigid_links else "constraints")
    return pairing


def _require_links_alike(mesh: Mesh, pairing: Pairing, table: str) -> None:
    """Refuse links that tie a paired dof to other paired ones or to a support on one face only."""
    motion = mesh.constraints.on_coordinates(eye_array(len(mesh.node), format="csr"))

    def form(dof: int) -> dict[tuple[int, ...], float]:
        """The weights by which a dof follows the free coordinates, by (home, relative shift)."""
        span = slice(*motion.indptr[dof : dof + 2])
        return {
            (pairing.home[c], *(pairing.shift[c] - pairing.shift[dof])): weight
            * mesh.dof_scale[c]
            / mesh.dof_scale[dof]
            for c, weight in zip(motion.indices[span], motion.data[span], strict=True)
            if mesh.free[c]
        }

    for dof in np.flatnonzero(pairing.home != np.arange(len(pairing.home))).tolist():
        own, other = form(dof), form(pairing.home[dof])
        if any(abs(own.get(key, 0) - other.get(key, 0)) > 10 * TYPED for key in own | other):
            first, second = (mesh.node_names[mesh.node[d]] for d in (pairing.home[dof], dof))
            raise InputError(
                f'{table}: the paired nodes "{first}" and "{second}" are not tied alike in '
                f"{mesh.name[dof]}. A link that ties a paired node to a support, or to other "
                "paired nodes, must be given on both faces of the cell in the same order, and "
                "cannot run from one face to the other. Or cut the cell where no link is."
            )
