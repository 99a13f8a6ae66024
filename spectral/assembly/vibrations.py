"""Free vibrations of a mesh: their mass products, and their shapes along members."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats, Integers, Numbers
from spectral.assembly.mesh import Mesh
from spectral.assembly.sampler import Sampler
from spectral.context import on_threads

# With fewer end forces than this, a thread takes longer to start than it saves.
_WORTH_A_THREAD = 80_000


class Momenta(NamedTuple):
    """One part's `ends` (mode, element, 2·size), `motion` and weighted `momentum` (mode, any)."""

    ends: Numbers
    motion: Numbers
    momentum: Numbers

    def mixed_ends(self, mix: Numbers) -> Numbers:
        """The ends in mixtures (mode, vibration) of the first vibrations."""
        return np.tensordot(mix, self.ends[: mix.shape[1]], 1)


class Vibrations(NamedTuple):
    """Motions at `s` (rad/s) and `k` (rad/m), both (mode,).

    `nodal` (mode, dof) has every dof of the mesh, and `force` (mode, local dof) acts on the
    elements. Only exact elements need their forces. Undamped motions may be real.
    """

    s: Complexes
    k: Complexes
    nodal: Numbers
    force: Numbers

    @classmethod
    def rigid(cls, mesh: Mesh, nodal: Floats) -> "Vibrations":
        """Motions (mode, dof) that strain nothing."""
        at_rest = np.zeros(len(nodal), dtype=complex)
        force = np.zeros((len(nodal), mesh.connection.shape[0]))
        return cls(at_rest, at_rest, nodal, force)

    def pick(self, chosen: slice | Integers) -> "Vibrations":
        """Some of the motions."""
        return Vibrations._make(array[chosen] for array in self)

    def followed_by(self, more: "Vibrations") -> "Vibrations":
        """These motions, and then `more`."""
        return Vibrations._make(np.concatenate(pair) for pair in zip(self, more, strict=True))

    def joined(self, other: "Vibrations") -> "Vibrations":
        """These motions and the `other` ones, by rising |s|."""
        both = self.followed_by(other)
        return both.pick(np.argsort(abs(both.s), kind="stable"))

    def mixed(self, mix: Numbers) -> "Vibrations":
        """Mixtures (mode, mode) of the motions. Each must keep close to its own `s`."""
        return self._replace(nodal=mix @ self.nodal, force=mix @ self.force)

    def real(self) -> "Vibrations":
        """Undamped motions, each without the phase that all its values share."""
        if not (np.iscomplexobj(self.nodal) and len(self.s)):
            return self
        phase = np.exp(-0.5j * np.angle((self.nodal**2).sum(axis=1) + (self.force**2).sum(axis=1)))
        nodal, force = ((each * phase[:, None]).real.copy() for each in (self.nodal, self.force))
        return self._replace(nodal=nodal, force=force)

    def ends(self, mesh: Mesh) -> list[Numbers]:
        """Each part's displacements and then its forces, shape (mode, element, 2·size)."""
        both, found = (self.displacement(mesh), self.force), []
        for part in mesh.parts:
            shape = (len(self.s), part.group.count, part.group.size)
            own = slice(part.first_dof, part.first_dof + shape[1] * shape[2])
            found.append(np.empty((*shape[:2], 2 * shape[2]), np.result_type(*both)))
            np.concatenate([each[:, own].reshape(shape) for each in both], axis=2, out=found[-1])
        return found

    def displacement(self, mesh: Mesh) -> Numbers:
        """That of the elements, shape (mode, local dof)."""
        return np.asarray((mesh.connection @ self.nodal.T).T)


def part_momenta(mesh: Mesh, vibrations: Vibrations, threads: int = 1) -> list[Momenta]:
    """The `Momenta` of each part of the mesh."""
    ends = vibrations.ends(mesh)

    def momenta(index: int) -> Momenta:
        group = mesh.parts[index].group
        return Momenta(ends[index], *group.momenta(vibrations.s, vibrations.k, ends[index]))

    worthwhile = 1 + vibrations.force.size // _WORTH_A_THREAD
    with on_threads(momenta, range(len(ends)), min(threads, worthwhile)) as found:
        return list(found)


def products_of(momenta: Iterable[Momenta], count: int) -> Numbers:
    """The mass products (mode, mode) of `count` vibrations, from their `part_momenta`."""
    products = np.zeros((count, count))
    for _, motion, momentum in momenta:
        products = products + motion.conj() @ momentum.T
    return products


def mass_products(mesh: Mesh, vibrations: Vibrations) -> Numbers:
    """∫ φᵢᴴ·inertia·φⱼ over the whole model, shape (mode, mode)."""
    return products_of(part_momenta(mesh, vibrations), len(vibrations.s))


def member_strain_energies(
    mesh: Mesh, vibrations: Vibrations, mix: Numbers, momenta: Iterable[Momenta]
) -> Floats:
    """The energy (mode, member) in J of real modes, each a `mix` (mode, vibration) of undamped
    `vibrations` of its own frequency. `momenta` begin with those of the vibrations.

    A member's energy includes that of its foundations and of its axial force.
    """
    count, omega = len(mix), vibrations.s.imag
    energies = np.zeros((count, len(mesh.lengths)))
    for part, own in zip(mesh.parts, momenta, strict=True):
        if part.is_line:
            shape = (count, part.group.count, own.motion.shape[1] // part.group.count)
            mixed = ((mix @ each[:count]).real.reshape(shape) for each in own[1:])
            masses = np.einsum("mei,mei->me", *mixed)
            stored = part.group.strain_energies(omega, own.mixed_ends(mix).real, masses)
            energies += [np.bincount(part.member, row, len(mesh.lengths)) for row in stored]
    return energies


def half_waves(mesh: Mesh, s: Complexes, k: Complexes) -> float:
    """About the most half-waves along any member, at any of the points (point,)."""
    most = 0.0
    for part in mesh.parts:
        if part.is_line:
            most = max(most, np.bincount(part.member, part.line_group.half_waves(s, k)).max())
    return most


def filled_exactly(mesh: Mesh, vibrations: Vibrations) -> tuple[Mesh, Vibrations]:
    """The same nodal motions, with exact elements in the place of finite ones."""
    displacement = vibrations.displacement(mesh)
    force = vibrations.force.astype(vibrations.nodal.dtype)
    parts = []
    for part in mesh.parts:
        twin = part.group.exact_twin()
        parts.append(part if twin is None else replace(part, group=twin))
        if twin is not None:
            mixed_form = twin.mixed_form(vibrations.s, vibrations.k)
            known = mixed_form.displacement @ displacement[:, part.dofs, None]
            found = -np.linalg.solve(mixed_form.force, known)[..., 0]
            force[:, part.dofs] = found if np.iscomplexobj(force) else found.real
    return replace(mesh, parts=parts), vibrations._replace(force=force)


def along_members(mesh: Mesh, vibrations: Vibrations, member: Integers, x: Floats) -> Numbers:
    """Displacements (mode, sample, field) in local axes, at `x` (sample,) m along `member`."""
    sampler = Sampler(mesh, member, x)
    moved = mesh.connection[sampler.local_dofs] @ vibrations.nodal.T
    force = vibrations.force[:, sampler.local_dofs]
    return sampler.free_motions(vibrations.s, vibrations.k, moved.T, force)
