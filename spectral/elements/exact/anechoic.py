"""An end that reflects nothing, because the member or panel goes on for ever beyond it."""

import numpy as np

from spectral.arrays import Complexes, Floats, Numbers
from spectral.elements.contract import ElementGroup, MixedForm, Points, Slots, Terms, table_terms
from spectral.elements.damping import Law, factors
from spectral.elements.exact.elements import ExactElements
from spectral.lanes.layout import pack

_FOUNDATION_LAWS = (Law.ELASTIC, Law.FOUNDATION, Law.VISCOUS)


class AnechoicEnds(ElementGroup):
    """One-node elements that continue those of `like` for ever, each to its `side`: 1 or −1.

    Their intensity is the ground's acceleration, which shakes the endless part too.
    """

    outside = True
    damped = True
    relative_cost = 10

    def __init__(self, like: ExactElements, side: Floats) -> None:
        self._like, self.side, self.channel = like, side, like.channel
        self.count, self.hysteretic = like.count, like.hysteretic
        #: Whether the endless parts have damping of their own.
        self.lossy = like.damped
        self.size = self.components = n = like.components
        self.value_count = 2 * self.count * n * n
        self._numbers = np.arange(self.count * n * n).reshape(self.count, n, n)
        moved = np.isin(self.channel.fields, ("ux", "uy", "uz"))
        self._on_foundation = any(
            self.channel.on_fields(law)[:, moved].any() for law in _FOUNDATION_LAWS
        )

    def terms(self) -> Terms:
        return table_terms(self._numbers, np.ones(1))

    def load_terms(self) -> Terms:
        return table_terms(self._numbers + self._numbers.size, np.ones(1))

    def stiffness(self, s: Complexes) -> Complexes:
        """D (point, element, n, n) of a frame's endless parts, at `s` (point,) in rad/s."""
        return self._like.semi_infinite_stiffness(s, 0 * s, self.side)

    def _matrices(self, s: Complexes, k: Complexes) -> tuple[Complexes, Complexes]:
        """D, and the loads for a unit acceleration, both (point, element, n, n)."""
        matrix, n = self._like.semi_infinite_stiffness(s, k, self.side), self.size
        if not self._on_foundation:
            # Far away, the member stays behind as the ground moves. At 0 Hz there is no answer.
            inertia = factors(self.channel.damping, s[:, None])[1]
            with np.errstate(invalid="ignore", divide="ignore"):
                return matrix, matrix * (-1 / inertia)[:, :, None, None]
        if not self._like.loaded:
            return matrix, np.zeros_like(matrix)
        # On a foundation, it takes the uniform state that balances its inertia load.
        A, mass = self.channel.state_matrix(s[:, None]), self.channel.on_fields(Law.INERTIA)
        A[np.linalg.slogdet(A)[0] == 0] = np.nan
        far = np.linalg.solve(A, np.concatenate([0 * mass, -mass], axis=1)[None])
        return matrix, matrix @ far[:, :, :n] + self.side[:, None, None] * far[:, :, n:]

    def is_buckled(self) -> bool:
        """Whether any of the endless parts has a real wavenumber at ω = 0."""
        roots = np.linalg.eigvals(self.channel.state_matrix(np.zeros((), dtype=complex)).real)
        standing = (abs(roots.real) < 1e-9 * abs(roots.imag)) & (abs(roots) > 1e-9)
        return bool(standing.any())

    def evaluate(self, points: Points, slots: Slots) -> None:
        values = np.stack(self._matrices(points.s, points.k), axis=1)
        pack(values, slots.values[:, slots.first_value : slots.first_value + self.value_count])

    def mixed_form(self, s: Complexes, k: Complexes) -> MixedForm:
        matrix, loads = self._matrices(s, k)
        identity = np.broadcast_to(np.eye(self.size, dtype=complex), matrix.shape)
        return MixedForm(-matrix, identity, loads, abs(np.diagonal(matrix, axis1=2, axis2=3)))

    def equivalent_nodal_loads(self, force: Floats, acceleration: Floats) -> tuple[Floats, Floats]:
        return acceleration, np.zeros_like(acceleration)

    def momenta(self, s: Complexes, k: Complexes, ends: Numbers) -> tuple[Numbers, Numbers]:
        return ends[:, :0, 0], ends[:, :0, 0]

    def deformations(self) -> Floats:
        return self.channel.moved_rows(
            (Law.ELASTIC, Law.PRELOAD, Law.FOUNDATION), self._like.length
        )

    def resistances(self) -> Floats:
        return self._like.resistances()[:, : self.size, : self.size]
