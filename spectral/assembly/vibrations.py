"""Free vibrations of a mesh: their mass products, and their shapes along members."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats, Integers
from spectral.assembly.mesh import Mesh
from spectral.assembly.sampler import Sampler
from spectral.elements.contract import LineElements

Momenta = tuple[Complexes, Complexes]


class Vibrations(NamedTuple):
    """Motions at `s` (rad/s) and `k` (rad/m), both (mode,).

    `nodal` (mode, dof) has every dof of the mesh, and `force` (mode, local dof) acts on the
    elements. Only exact elements need their forces.
    """

    s: Complexes
    k: Complexes
    nodal: Complexes
    force: Complexes

    @classmethod
    def rigid(cls, mesh: Mesh, nodal: Floats) -> "Vibrations":
        """Motions (mode, dof) that strain nothing."""
        at_rest = np.zeros(len(nodal), dtype=complex)
        force = np.zeros((len(nodal), mesh.connection.shape[0]), dtype=complex)
        return cls(at_rest, at_rest, nodal + 0j, force)

    def pick(self, chosen: slice) -> "Vibrations":
        """Some of the motions."""
        return Vibrations._make(array[chosen] for array in self)

    def followed_by(self, more: "Vibrations") -> "Vibrations":
        """These motions, and then `more`."""
        return Vibrations._make(np.concatenate(pair) for pair in zip(self, more, strict=True))

    def displacement(self, mesh: Mesh) -> Complexes:
        """That of the elements, shape (mode, local dof)."""
        return np.asarray((mesh.connection @ self.nodal.T).T)


def part_momenta(mesh: Mesh, vibrations: Vibrations) -> Iterator[Momenta]:
    """The motions and the weighted momenta (mode, any) of each part of the mesh."""
    s, k, _, force = vibrations
    displacement = vibrations.displacement(mesh)
    for part in mesh.parts:
        ends = np.concatenate([displacement[:, part.dofs], force[:, part.dofs]], axis=2)
        yield part.group.momenta(s, k, ends)


def products_of(momenta: Iterable[Momenta], count: int) -> Complexes:
    """The mass products (mode, mode) of `count` vibrations, from their `part_momenta`."""
    products = np.zeros((count, count), dtype=complex)
    for motion, momentum in momenta:
        products += motion.conj() @ momentum.T
    return products


def mass_products(mesh: Mesh, vibrations: Vibrations) -> Complexes:
    """∫ φᵢᴴ·inertia·φⱼ over the whole model, shape (mode, mode)."""
    return products_of(part_momenta(mesh, vibrations), len(vibrations.s))


def member_strain_energies(
    mesh: Mesh, vibrations: Vibrations, mix: Complexes, momenta: Iterable[Momenta]
) -> Floats:
    """The energy (mode, member) in J of real modes, each a `mix` (mode, vibration) of undamped
    `vibrations` of its own frequency. `momenta` begin with those of the vibrations.

    A member's energy includes that of its foundations and of its axial force.
    """
    count, omega = len(mix), vibrations.s.imag
    energies = np.zeros((count, len(mesh.lengths)))
    displacement = (mesh.connection @ (mix @ vibrations.nodal).real.T).T
    force = (mix @ vibrations.force).real if vibrations.force.any() else 0 * displacement
    for part, (motion, momentum) in zip(mesh.parts, momenta, strict=True):
        if isinstance(part.group, LineElements):
            masses = (mix @ motion[:count]).real * (mix @ momentum[:count]).real
            masses = masses.reshape(count, part.group.count, -1).sum(axis=2)
            ends = np.concatenate([displacement[:, part.dofs], force[:, part.dofs]], axis=2)
            stored = part.group.strain_energies(omega, ends, masses)
            energies += [np.bincount(part.member, row, len(mesh.lengths)) for row in stored]
    return energies


def half_waves(mesh: Mesh, s: Complexes, k: Complexes) -> float:
    """About the most half-waves along any member, at any of the points (point,)."""
    most = 0.0
    for part in mesh.parts:
        if isinstance(part.group, LineElements):
            most = max(most, np.bincount(part.member, part.group.half_waves(s, k)).max())
    return most


def filled_exactly(mesh: Mesh, vibrations: Vibrations) -> tuple[Mesh, Vibrations]:
    """The same nodal motions, with exact elements in the place of finite ones."""
    displacement, force = vibrations.displacement(mesh), vibrations.force + 0j
    parts = []
    for part in mesh.parts:
        twin = part.group.exact_twin()
        parts.append(part if twin is None else replace(part, group=twin))
        if twin is not None:
            mixed_form = twin.mixed_form(vibrations.s, vibrations.k)
            known = mixed_form.displacement @ displacement[:, part.dofs, None]
            force[:, part.dofs] = -np.linalg.solve(mixed_form.force, known)[..., 0]
    return replace(mesh, parts=parts), vibrations._replace(force=force)


def along_members(mesh: Mesh, vibrations: Vibrations, member: Integers, x: Floats) -> Complexes:
    """Displacements (mode, sample, field) in local axes, at `x` (sample,) m along `member`."""
    sampler = Sampler(mesh, member, x)
    ends = (vibrations.displacement(mesh), vibrations.force)
    known = (values[:, sampler.local_dofs] for values in ends)
    return sampler.states(vibrations.s, vibrations.k, *known)[:, :, : len(mesh.fields)]  # type: ignore[arg-type]
