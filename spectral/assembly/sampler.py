"""Displacements and section forces anywhere along members, from the elements' end values."""

from typing import NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats, Integers, Numbers
from spectral.assembly.loading import Loading
from spectral.assembly.mesh import SAME_PLACE, Mesh

# Samples evaluated together, which bounds the memory.
_BATCH = 100_000


class _PartSamples(NamedTuple):
    """The samples in one part. Sample `sample[i]` is at `x[row[i], column[i]]`."""

    part: int
    elements: Integers
    x: Floats
    sample: Integers
    row: Integers
    column: Integers
    ends: Integers  # (element, size): places among the sampler's local dofs


class Sampler:
    """Samples at `x` (sample,) m along `member` (sample,). At a cut, they lie just before it.

    `local_dofs` are those whose displacements and forces it must be given.
    """

    def __init__(self, mesh: Mesh, member: Integers, x: Floats) -> None:
        self.mesh, self.count = mesh, len(member)
        self._by_part: list[_PartSamples] = []
        needed, taken = [np.zeros(0, dtype=np.int64)], 0
        # Complex numbers sort by member first, and then by place.
        keys = member + 1j * np.maximum(x, 2 * SAME_PLACE * mesh.lengths[member])
        keys -= 1j * SAME_PLACE * mesh.lengths[member]
        for index, part in enumerate(mesh.parts):
            sample = np.flatnonzero(np.isin(member, part.member))
            if not (part.is_line and len(sample)):
                continue
            element = np.searchsorted(part.member + 1j * part.start, keys[sample]) - 1
            order = np.argsort(element, kind="stable")
            sample, element = sample[order], element[order]
            elements, first, row = np.unique(element, return_index=True, return_inverse=True)
            column = np.arange(len(sample)) - first[row]
            places = np.zeros((len(elements), column.max() + 1))
            into = x[sample] - part.start[element]
            places[row, column] = into.clip(0, part.line_group.length[element])
            needed.append(part.dofs[elements].ravel())
            ends = taken + np.arange(len(needed[-1])).reshape(len(elements), -1)
            taken += ends.size
            self._by_part.append(_PartSamples(index, elements, places, sample, row, column, ends))
        self.local_dofs = np.concatenate(needed)

    def states(
        self,
        s: Complexes,
        k: Complexes,
        displacement: Complexes,
        force: Complexes,
        loading: Loading | None,
        case: int,
        load_s: Complexes | None = None,
    ) -> Complexes:
        """The mesh's fields, then their section forces, in local axes: (point, sample, 2·field).

        `s` and `k` are (point,). `displacement` and `force` are (point, len(`local_dofs`)), the
        solution of one `case` of `loading`, or of no loads along the elements if that is None.
        Travelling loads may have a `load_s` (point,) of their own.
        """
        fields = len(self.mesh.fields)
        states = np.zeros((len(s), self.count, 2 * fields), dtype=complex)
        for share in self._by_part:
            part = self.mesh.parts[share.part]
            count, n = len(share.elements), part.group.components
            intensity = np.zeros((len(s), count, part.group.intensity_count))
            if loading is not None:
                intensity += loading.intensities[share.part][case, share.elements]
            known = [displacement[:, share.ends], force[:, share.ends], intensity]
            ends = np.concatenate(known, axis=2, dtype=complex)
            inside = np.empty((len(s), *share.x.shape, 2 * n), dtype=complex)
            step = max(1, _BATCH // (len(s) * share.x.shape[1]))
            for at in (slice(start, start + step) for start in range(0, count, step)):
                inside[:, at] = part.line_group.interior(
                    s, k, share.elements[at], share.x[at], ends[:, at]
                )
            if loading is not None:
                inside[..., n:] += self._jumps(share, loading, case)
                self._add_varying(inside, s, s if load_s is None else load_s, share, loading, case)
            inside = inside[:, share.row, share.column]
            for half, basis in enumerate(part.bases):
                values = inside[..., half * n : half * n + n]
                slots = np.add(part.fields, half * fields)
                states[:, share.sample[:, None], slots] = (
                    values if _is_identity(basis) else values @ basis.T
                )
        return states

    def free_motions(
        self, s: Complexes, k: Complexes, displacement: Numbers, force: Numbers
    ) -> Numbers:
        """The fields alone (point, sample, field) of free vibrations, which may be real."""
        kind = np.result_type(displacement, force)
        motions = np.zeros((len(s), self.count, len(self.mesh.fields)), dtype=kind)
        for share in self._by_part:
            part = self.mesh.parts[share.part]
            ends = np.concatenate([displacement[:, share.ends], force[:, share.ends]], axis=2)
            inside = part.line_group.free_motions(s, k, share.elements, share.x, ends)
            named = inside[:, share.row, share.column] @ part.bases[0].T
            motions[:, share.sample[:, None], part.fields] = named
        return motions

    def _add_varying(
        self,
        inside: Complexes,
        s: Complexes,
        load_s: Complexes,
        share: _PartSamples,
        loading: Loading,
        case: int,
    ) -> None:
        """Add the share of the varying loads to the states `inside` (point, element, place, 2n)."""
        for placed in (each for each in loading.varying if each.part == share.part):
            element = placed.loads.stretches.element
            item = np.flatnonzero((placed.case == case) & np.isin(element, share.elements))
            step = max(1, _BATCH // (len(s) * share.x.shape[1]))
            for some in (item[start : start + step] for start in range(0, len(item), step)):
                row = np.searchsorted(share.elements, element[some])
                added = placed.loads.inside(s, load_s, some, share.x[row])
                np.add.at(inside.swapaxes(0, 1), row, added.swapaxes(0, 1))

    def _jumps(self, share: _PartSamples, loading: Loading, case: int) -> Floats:
        """The section forces (element, place, n) that point loads add beyond themselves."""
        part = self.mesh.parts[share.part]
        jumps = np.zeros((*share.x.shape, len(part.fields)))
        for load in loading.inside:
            if load.case == case and load.part is part:
                near = SAME_PLACE * self.mesh.lengths[part.member[load.element]]
                beyond = (share.elements == load.element)[:, None] & (share.x - load.x > near)
                back = part.line_group.channel[load.element].transport(load.x - share.x[beyond])
                jumps[beyond] -= load.force @ back
        return jumps


def _is_identity(matrix: Floats) -> bool:
    return bool((matrix == np.eye(len(matrix))).all())
