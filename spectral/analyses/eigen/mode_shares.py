"""A frame's rotational effective masses, and its members' shares of each mode's strain energy."""

import numpy as np

from spectral.analyses.eigen.mode_basis import ModeBasis
from spectral.arrays import Floats
from spectral.assembly.mesh import Mesh
from spectral.assembly.vibrations import Vibrations, mass_products, member_strain_energies
from spectral.output import Output

# A direction with under this share of the mass does not place the centre of mass.
_MASSLESS = 1e-12


class ModeShares:
    """Collects the shares of the modes, one block after another.

    `rigid` (dof, 6) has unit translations, and rotations about the middle of the nodes. Their mass
    products, which come with each block, give the centre of mass to which those are then moved.
    """

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._middle = (mesh.node_places.min(axis=0) + mesh.node_places.max(axis=0)) / 2
        self.rigid = mesh.rigid_motions(self._middle)
        self._rigid_mass: Floats | None = None
        self._participation: list[Floats] = [np.zeros((0, 6))]
        self._energies = [np.zeros((0, len(mesh.lengths)))]

    def add(self, vibrations: Vibrations, basis: ModeBasis, kept: int) -> None:
        """Take the first `kept` of the modes that `basis` makes of the `vibrations`."""
        self._rigid_mass = basis.rigid_mass
        self._participation.append(basis.participation[:kept].real)
        energies = member_strain_energies(self._mesh, vibrations, basis.mix, basis.momenta)
        # A mode of unit mass stores ω²/2.
        whole = np.where(vibrations.s == 0, np.inf, abs(vibrations.s) ** 2 / 2)
        self._energies.append((energies / whole[:, None] + 0.0)[:kept])

    def store(self, output: Output) -> None:
        """Add them to an output that has the axes `direction` and, if it has members, `member`."""
        mesh, mass = self._mesh, self._rigid_mass
        if mass is None:
            mass = mass_products(mesh, Vibrations.rigid(mesh, self.rigid.T)).real
        shift = _centre_of_mass(mass)
        rotations = np.vstack([-np.cross(np.eye(3), shift).T, np.eye(3)])
        effective = (np.vstack(self._participation) @ rotations) ** 2
        whole = np.maximum(np.diagonal(rotations.T @ mass @ rotations), 0.0)
        output.add("rotational_effective_mass", effective, ("mode", "direction"), "kg m^2")
        output.add("centre_of_mass", self._middle + shift, ("direction",), "m")
        output.add("total_inertia", whole, ("direction",), "kg m^2")
        if len(mesh.lengths):
            output.add("strain_energy_share", np.vstack(self._energies), ("mode", "member"), "1")


def _centre_of_mass(mass: Floats) -> Floats:
    """The place (3,) in m about which the three moments of inertia have their least sum.

    `mass` (6, 6) is that of the rigid motions about the point from which the place is measured. A
    coordinate that changes no moment is 0, as that along a rod is if it only stretches.
    """
    # A shift c of the centre takes the translation eⱼ × c = crosses[j]·c from rotation j.
    crosses = np.cross(np.eye(3)[:, None], np.eye(3)).swapaxes(1, 2)
    normal = np.einsum("jai,ab,jbk->ik", crosses, mass[:3, :3], crosses)
    moments = np.einsum("jai,aj->i", crosses, mass[:3, 3:])
    return np.asarray(np.linalg.pinv(normal, _MASSLESS, hermitian=True) @ moments)
