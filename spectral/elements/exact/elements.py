"""Uniform elements of any theory, which solve its equations of motion exactly."""

from functools import cached_property, partial

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers, Numbers
from spectral.elements.channel import Channel
from spectral.elements.contract import (
    LineElements,
    MixedForm,
    MixedTerms,
    Points,
    Slots,
    Terms,
    distinct,
    join_terms,
    table_terms,
)
from spectral.elements.damping import ALPHA, DISSIPATIVE, LOSS_FACTOR, Law, factors
from spectral.elements.exact import engine
from spectral.elements.exact.free_motion import free_states, rigid_motions
from spectral.elements.exact.mixed_values import MATRICES, packed_scattering, write_mixed_values
from spectral.elements.exact.semi_infinite import semi_infinite_stiffness
from spectral.elements.exact.tables import MOST_DOUBLINGS, Equations, LoadStates, Work, equations_of
from spectral.gauss_points import graded_gauss_rule
from spectral.lanes.layout import LANES, aligned, pack, unpack


class ExactElements(LineElements):
    """Elements with the sections of a `channel` (element,) and these `length`s in m.

    If `loaded` is true, they take uniform loads along them. It may instead be the `LoadStates` of
    loads that vary. Elements that are identical are of one *kind*, and share their values.
    `clamped_row` (element,) is the kind of each.

    The engine computes the values. A subclass may replace it, and `_roots`, by a closed form.
    """

    relative_cost = 3

    def __init__(self, channel: Channel, length: Floats, loaded: bool | LoadStates = True) -> None:
        self.channel, self.length, self.loaded = channel, length, bool(loaded)
        self.count, self.components, self.size = len(length), channel.size, 2 * channel.size
        lossy = [law for law in DISSIPATIVE if law in channel.terms]
        self.damped = bool(channel.damping.any() or lossy)
        self.hysteretic = bool(
            channel.damping[:, LOSS_FACTOR].any() or Law.FOUNDATION_LOSS in lossy
        )
        # On an arc, the load from the ground is no fixed global vector, and is kept apart.
        self._curved = bool(channel.curvature.any())
        self._intensities = self.loaded * channel.size * (1 + self._curved)
        self._given_loads = loaded if isinstance(loaded, LoadStates) else None
        if self._given_loads:
            self._intensities = self._given_loads.on_fields.shape[2]

        arrays = [channel.damping, channel.slope, channel.compliance, *channel.terms.values()]
        arrays += self._given_loads or ()
        rows = np.column_stack([length, *(array.reshape(self.count, -1) for array in arrays)])
        self.first_of_kind, self.clamped_row = distinct(rows)
        #: The sections and the lengths of the distinct elements.
        self.kinds, self.kind_length = channel[self.first_of_kind], length[self.first_of_kind]
        self.matrix_table, self.load_table, self._values_each = self._tables()
        self.value_count = self._values_each * len(self.first_of_kind)

    def _tables(self) -> tuple[Integers, Integers, int]:
        """Which value each entry of D (size, size) and of the nodal loads (size, intensity) is, and
        the number of values in one element.

        Values are numbered from 1, and a negative number stands for minus that value.
        """
        lower = np.tril_indices(self.size)
        matrix = np.zeros((self.size, self.size), dtype=np.int64)
        matrix[lower] = 1 + np.arange(len(lower[0]))
        shape = (self.size, self._intensities)
        loads = 1 + len(lower[0]) + np.arange(np.prod(shape)).reshape(shape)
        return np.maximum(matrix, matrix.T), loads, len(lower[0]) + loads.size

    @property
    def intensity_count(self) -> int:
        return self._intensities

    def _terms(self, table: Integers) -> Terms:
        first = self._values_each * self.clamped_row[:, None, None]
        return table_terms(first + abs(table) - 1, np.sign(table).astype(float))

    def terms(self) -> Terms:
        return self._terms(self.matrix_table)

    def load_terms(self) -> Terms:
        return self._terms(self.load_table[:, : self._intensities])

    @cached_property
    def loads(self) -> LoadStates:
        """The equations of the loads along each kind of element."""
        if self._given_loads:
            return LoadStates._make(array[self.first_of_kind] for array in self._given_loads)
        r = self._intensities
        force = np.broadcast_to(np.eye(self.components), self.kinds.slope.shape)
        on_fields = np.concatenate([force, -self.kinds.on_fields(Law.INERTIA)], axis=2)[:, :, :r]
        turning = np.kron(np.eye(2), self.kinds.turning)[:, :r, :r]
        return LoadStates(on_fields, turning, np.zeros(len(force)))

    def static_load_sizes(self) -> Floats:
        scale, length = self._equations.scale[:, :, None], self.kind_length[:, None, None]
        sizes = length * scale * (abs(self.loads.on_fields) / scale).sum(axis=1, keepdims=True)
        return np.tile(sizes, (1, 2, 1))[self.clamped_row]

    @cached_property
    def _equations(self) -> Equations:
        return equations_of(self.kinds, self.kind_length, self.loads)

    @cached_property
    def _unloaded(self) -> Equations:
        count = len(self.kind_length)
        none = LoadStates(
            np.zeros((count, self.components, 0)), np.zeros((count, 0, 0)), np.zeros(count)
        )
        return equations_of(self.kinds, self.kind_length, none)

    def evaluate(self, points: Points, slots: Slots) -> None:
        engine.evaluate(self._equations, Work.for_equations(self._equations), points.packed, slots)

    def semi_infinite_stiffness(self, s: Complexes, k: Complexes, side: Floats) -> Complexes:
        """D (point, element, n, n) of each element, continued for ever from one end alone.

        `side` (element,) is 1 where it goes on towards +x, and −1 where towards −x.
        """
        return semi_infinite_stiffness(self.channel, s, k, side)

    def _scattering(
        self, s: Complexes, k: Complexes
    ) -> tuple[Complexes, Complexes, Floats, Complexes]:
        """The results of `engine.scattering_matrices`, as arrays (point, kind, ...): the scattering
        matrix S, each field's y and scale, and the log-determinant.
        """
        packed = packed_scattering(self._equations, Points(s, k))
        S, ports, logs = (_by_point(array, len(s)) for array in packed)
        return S, ports[:, :, 0], ports[:, :, 1].real, logs

    def mixed_form(self, s: Complexes, k: Complexes) -> MixedForm:
        """The equations b = S·a, which give the waves b that leave an element from the waves a that
        enter it, written on its end displacements and forces.
        """
        S, port, scale, _ = self._scattering(s, k)
        n, modulus = self.components, factors(self.kinds.damping, s[:, None])[0][..., None]
        leaving = np.concatenate([S[:, :, -n:], S[:, :, :n]], axis=2)
        entering = np.concatenate([leaving[..., :n], leaving[..., -n:]], axis=3)
        # The shares of the end's displacement and of the force on it, in each wave.
        forward = np.stack([np.ones_like(port), port])
        backward = np.stack([port != 0, np.where(port != 0, -port, 1)])
        at_start = np.array([1, -1])[:, None, None, None]
        leaves = np.concatenate([backward * at_start, forward], axis=3)
        enters = np.concatenate([forward * at_start, backward], axis=3)
        on_ends = leaves[..., None] * np.eye(self.size) - entering * enters[..., None, :]
        rows = (
            on_ends[0] * np.tile(scale, 2)[:, :, None],
            on_ends[1] / np.tile(scale * modulus, 2)[:, :, None],
            -leaving[..., n:-n] / modulus[..., None],
            np.tile(scale**2 * abs(modulus), 2),
        )
        return MixedForm._make(array[:, self.clamped_row] for array in rows)

    def mixed_terms(self, chosen: Booleans) -> MixedTerms:
        plain = super().mixed_terms(chosen)
        if not chosen.any():
            return plain
        kinds, place = np.unique(self.clamped_row[chosen], return_inverse=True)
        first = np.zeros((self.count, 1, 1), dtype=np.int64)
        first[chosen, 0, 0] = self.value_count + MATRICES * self.size**2 * place
        entries = np.arange(MATRICES * self.size**2).reshape(MATRICES, self.size, self.size)
        found = []
        for terms, table in zip(plain[:3], entries, strict=True):
            kept = Terms._make(array[~chosen[terms.row // self.size]] for array in terms)
            found.append(
                join_terms([kept, table_terms(first + table, 1.0 * chosen[:, None, None])])
            )
        unloaded = ExactElements(self.kinds[kinds], self.kind_length[kinds], loaded=False)
        evaluate = partial(write_mixed_values, unloaded._equations)
        return MixedTerms(found[0], found[1], found[2], entries.size * len(kinds), evaluate)

    def log_scale(self, s: Complexes, k: Complexes) -> Complexes:
        _, port, _, logs = self._scattering(s, k)
        modulus = factors(self.kinds.damping, s[:, None])[0]
        logs = np.log(np.where(port != 0, -2 * port, 1)).sum(axis=2) - logs
        return np.asarray((logs - self.size * np.log(modulus)) @ np.bincount(self.clamped_row))

    def interior(
        self, s: Complexes, k: Complexes, element: Integers, x: Floats, ends: Complexes
    ) -> Complexes:
        equations, points, n = self._equations, Points(s, k), self.components
        start, end, on_start, on_end, loads = np.split(ends, n * np.arange(1, 5), axis=2)
        states = np.concatenate([start, loads, -on_start, end, loads, on_end], axis=2)
        known = aligned(points.blocks, len(element) * states.shape[2], 2, LANES)
        pack(states[np.minimum(np.arange(len(points.s)), len(s) - 1)], known)
        packed = aligned(points.blocks, *x.shape, equations.states, 2, LANES)
        work, places = Work.for_equations(equations, MOST_DOUBLINGS), np.array(x, float, order="C")
        kinds = self.clamped_row[element]
        engine.interior(equations, work, points.packed, kinds, places, known, packed)
        inside = _by_point(packed, len(s))
        return np.concatenate([inside[..., :n], inside[..., -n:]], axis=3)

    def free_motions(
        self, s: Complexes, k: Complexes, element: Integers, x: Floats, ends: Numbers
    ) -> Numbers:
        return self._free_states(s, k, element, x, ends, np.arange(self.components))

    def _free_states(
        self,
        s: Complexes,
        k: Complexes,
        element: Integers,
        x: Floats,
        ends: Numbers,
        rows: Integers,
    ) -> Numbers:
        """Those `rows` of the state, which are fields first: (point, item, place, row)."""
        inside = np.empty((len(s), *x.shape, len(rows)), ends.dtype)
        # A motion at rest with no end forces is a rigid one, even if a foundation would resist it.
        rigid = (s == 0) & (k == 0)
        rigid[rigid] = ~ends[rigid, :, self.size :].any(axis=(1, 2))
        if len(solved := np.flatnonzero(~rigid)):
            some = slice(solved[0], solved[-1] + 1)
            points, kinds = Points(s[some], k[some]), self.clamped_row[element]
            free_states(self._unloaded, points, kinds, x, rows, ends[some], inside[some])
        if rigid.any():
            moved = rigid_motions(self.channel.slope[element], x, ends[rigid])
            fields = rows[rows < self.components]
            inside[rigid, ..., : len(fields)] = moved[..., fields]
            inside[rigid, ..., len(fields) :] = 0
        return inside

    def equivalent_nodal_loads(self, force: Floats, acceleration: Floats) -> tuple[Floats, Floats]:
        at_start = acceleration[:, : self.components]
        if self._curved:
            return np.hstack([force, at_start]), np.zeros_like(acceleration)
        inertia = np.einsum("eij,ej->ei", self.channel.on_fields(Law.INERTIA), at_start)
        return force - inertia, np.zeros_like(acceleration)

    def _roots(self, s: Complexes, k: Complexes) -> Complexes:
        """λ (point, kind, wave) in 1/m of the waves exp(±λx), at `s` and `k` (point, 1)."""
        return np.linalg.eigvals(self.kinds.state_matrix(s, k)).astype(complex)

    def _phases(self, s: Complexes, k: Complexes) -> tuple[Floats, Floats]:
        """The largest |Im λ|·L and |λ|·L (kind,) of the waves exp(λx) at any of the points."""
        # At each k_x, waves are shortest at the highest frequency or, on a foundation, the lowest.
        falling, bare = np.argsort(-abs(s)), self.kinds.terms.keys() <= {Law.INERTIA}
        orders = [falling] if bare else [falling, falling[::-1]]
        chosen = np.unique([order[np.unique(k[order], return_index=True)[1]] for order in orders])
        roots = self._roots(s[chosen, None], k[chosen, None])
        turning, any_change = (abs(part).max(axis=(0, 2)) for part in (roots.imag, roots))
        return turning * self.kind_length, any_change * self.kind_length

    def half_waves(self, s: Complexes, k: Complexes) -> Floats:
        return self._phases(s, k)[0][self.clamped_row] / np.pi

    def exponents(self, s: Complexes, k: Complexes) -> Floats:
        """The largest |λ|·L (element,) of the waves exp(λx) at any of the points."""
        return self._phases(s, k)[1][self.clamped_row]

    def momenta(self, s: Complexes, k: Complexes, ends: Numbers) -> tuple[Numbers, Numbers]:
        share, weights = graded_gauss_rule(*(float(each.max()) for each in self._phases(s, k)))
        places, mass = np.outer(self.length, share), self.channel.term(Law.INERTIA)
        massive, every = np.flatnonzero(mass.any(axis=(0, 1))), np.arange(self.count)
        if not len(massive):
            return ends[:, :0, 0], ends[:, :0, 0]
        if massive[-1] < self.components:
            motion = self._free_states(s, k, every, places, ends, massive)
            motion = self.channel.inertial_motion(motion, k)
        else:
            state = self._free_states(s, k, every, places, ends, np.arange(self.size))
            law = self.channel.strain_matrix(s[:, None], k[:, None]).swapaxes(2, 3)
            strain = state @ (law if np.iscomplexobj(state) else law.real)
            strain *= (s != 0)[:, None, None, None]
            motion = np.concatenate([state[..., : self.components], strain], axis=3)[..., massive]
        mass, lengths = mass[:, massive[:, None], massive], np.outer(self.length, weights)
        if mass[:, ~np.eye(len(massive), dtype=bool)].any():
            momentum = (motion @ mass) * lengths[:, :, None]
        else:
            momentum = motion * (lengths[:, :, None] * mass.diagonal(axis1=1, axis2=2)[:, None])
        return motion.reshape(len(s), -1), momentum.reshape(len(s), -1)

    def deformations(self) -> Floats:
        return self.kinds.deformations(self.kind_length)[self.clamped_row]

    def preload_forces(self) -> Floats | None:
        return self.channel.preload_forces() if Law.PRELOAD in self.channel.terms else None

    def _at_both_ends(self, rows: Floats) -> Floats:
        return np.kron(np.eye(2), rows)[self.clamped_row]

    def resistances(self) -> Floats:
        return self._at_both_ends(
            self.kinds.moved_rows((Law.INERTIA, Law.VISCOUS), self.kind_length)
        )

    def damping_constraints(self) -> Floats:
        by_alpha = self.kinds.moved_rows((Law.INERTIA,), self.kind_length)
        by_alpha *= self.kinds.damping[:, ALPHA, None, None] > 0
        by_foundation = self.kinds.moved_rows((Law.VISCOUS,), self.kind_length)
        return np.concatenate(
            [self._at_both_ends(by_alpha), self._at_both_ends(by_foundation)], axis=1
        )


def _by_point(packed: Floats, count: int) -> Complexes:
    """From (block, ..., 2, LANES) to (point, ...), for the first `count` points."""
    values = unpack(packed.reshape(len(packed), -1, 2, LANES))
    return values.T[:count].reshape(count, *packed.shape[1:-2])
