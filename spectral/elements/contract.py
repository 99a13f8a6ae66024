"""What the assembler asks of every kind of element.

A group holds any number of elements of one kind as arrays. An element has `size` local dofs:
`components` at its start, as many at its end, then any that are its own. With d their
displacements and f the forces that act on them, f = D(s, k_x)·d − (loads along the element).

D is a sum of constant real matrices, each times one scalar function of s and k_x, called a
value. A group says once where its values go, and computes them for each batch of points.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers, Numbers
from spectral.elements.channel import Channel
from spectral.lanes.jit import kernel
from spectral.lanes.layout import LANES, aligned, whole_blocks

# What each distinct element adds to a search for modes: the determinant of the element with both
# ends clamped, as factor·exp(exponent), and its number of such modes below ω (the J₀ of Wittrick
# and Williams).
CLAMPED_FACTOR, CLAMPED_EXPONENT, CLAMPED_COUNT = range(3)
CLAMPED_ITEMS = 3
#: The count above a frequency at which modes accumulate, as they do in Love's rod.
ENDLESS_COUNT = 1e12
#: In `MixedTerms`, the value index that stands for the constant 1.
UNIT = -1


class Points:
    """A batch of s (rad/s) and k_x (rad/m), each of shape (point,), padded to whole blocks."""

    def __init__(self, s: Complexes, k: Complexes) -> None:
        self.s, self.k = whole_blocks(s), whole_blocks(k)
        self.blocks = len(self.s) // LANES
        self.packed = aligned(self.blocks, 2, 2, LANES)
        s, k = (np.require(x, complex, ["C", "W"]) for x in (self.s, self.k))
        _pack_points(s, k, self.packed)


@kernel
def _pack_points(s: Complexes, k: Complexes, into: Floats) -> None:
    """As `pack`, whose short inner loops would cost a fifth of a small system's solve."""
    for block in range(len(into)):
        for lane in range(LANES):
            at = block * LANES + lane
            into[block, 0, 0, lane], into[block, 0, 1, lane] = s[at].real, s[at].imag
            into[block, 1, 0, lane], into[block, 1, 1, lane] = k[at].real, k[at].imag


class Slots(NamedTuple):
    """Where a group writes, in arrays of shape (block, item, 2, LANES).

    `clamped` has no items unless modes are being sought.
    """

    values: Floats
    first_value: int
    clamped: Floats
    first_clamped: int


class Terms(NamedTuple):
    """Entry (row, column) holds the sum of weight × value over its terms. Shapes (term,)."""

    row: Integers
    column: Integers
    value: Integers
    weight: Floats


class MixedForm(NamedTuple):
    """The equations `displacement`·d + `force`·f + `load`·intensity = 0 of each element.

    They say the same as D, but have no poles, and never add a small inertia to a large
    stiffness. Shapes are (point, element, size, size), or (..., size, components) for `load`.
    `impedance` (point, element, size) is the usual size of f/d, for scaling.
    """

    displacement: Complexes
    force: Complexes
    load: Complexes
    impedance: Floats


class MixedTerms(NamedTuple):
    """The equations `displacement`·d + `force`·f = 0 of unloaded elements, as terms at local dofs,
    and the `inverse` of `force`.

    Their values are `UNIT`, the group's own, and after those `extra` ones, which `evaluate` writes
    into an array (block, item, 2, LANES) from a given item on.
    """

    displacement: Terms
    force: Terms
    inverse: Terms
    extra: int = 0
    evaluate: Callable[[Points, Floats, int], None] | None = None


class ElementGroup(ABC):
    """Elements of one kind. Local dof j of element e is number e·size + j."""

    count: int
    size: int
    components: int
    value_count: int
    #: Whether any element loses energy, and whether any does so through a loss factor.
    damped: bool
    hysteretic: bool
    #: Whether the elements stand for the surroundings, so that their forces are reactions.
    outside = False
    #: How many times longer a value takes than in a compiled kernel. It plans threads only.
    relative_cost = 1
    #: Each element's row in `Slots.clamped`; none if D has no poles.
    clamped_row: Integers = np.zeros(0, dtype=np.int64)

    @property
    def intensity_count(self) -> int:
        """How many numbers describe the loads along one element."""
        return self.components

    @abstractmethod
    def terms(self) -> Terms:
        """The symmetric matrices D, both triangles, with local dofs as rows and columns."""

    @abstractmethod
    def load_terms(self) -> Terms:
        """Nodal loads from intensities, whose columns are e·components + component."""

    @abstractmethod
    def evaluate(self, points: Points, slots: Slots) -> None:
        """Compute the values at every point."""

    @abstractmethod
    def mixed_form(self, s: Complexes, k: Complexes) -> MixedForm:
        """The element equations at points of shape (point,)."""

    def mixed_terms(self, chosen: Booleans) -> MixedTerms:
        """The element equations as sparse terms, for iterative refinement. By default they are f =
        D·d.

        A group may instead give those of its `mixed_form`, which keep more digits. If they are
        costly, it does so only for the `chosen` elements (element,).
        """
        row, column, value, weight = self.terms()
        dofs = np.arange(self.count * self.size)
        identity = Terms(dofs, dofs, np.full(len(dofs), UNIT), np.ones(len(dofs)))
        return MixedTerms(Terms(row, column, value, -weight), identity, identity)

    @abstractmethod
    def equivalent_nodal_loads(self, force: Floats, acceleration: Floats) -> tuple[Floats, Floats]:
        """Loads from a uniform `force` per length and a rigid `acceleration` of the ground.

        `force` (element, components) is as at the start, and keeps its global direction.
        `acceleration` is (element, size). Returns the intensities (element, intensity_count),
        whose nodal loads depend on s, and the nodal loads (element, size) that do not.
        """

    @abstractmethod
    def momenta(self, s: Complexes, k: Complexes, ends: Numbers) -> tuple[Numbers, Numbers]:
        """Motions and their momenta (point, any), whose dot products are the mass products
        φᵢᵀ·M·φⱼ. The momenta include any quadrature weights.

        `ends` (point, element, 2·size) holds d and f of a free vibration at each `s` and `k`. Each
        element has an equal run of the columns, in order.
        """

    def strain_energies(self, omega: Floats, ends: Floats, masses: Floats) -> Floats:
        """The energy (mode, element) in J that undamped modes at `omega` (rad/s) store.

        `ends` is as in `momenta`, and `masses` (mode, element) has the elements' parts of each
        mode's mass. By virtual work, it is the kinetic energy plus the work of the end forces.
        """
        work = np.einsum("mei,mei->me", ends[..., : self.size], ends[..., self.size :])
        return np.asarray((omega[:, None] ** 2 * masses + work) / 2)

    def static_load_sizes(self) -> Floats | None:
        """The rough size (element, size, intensity) of the nodal loads at s = 0, against which
        their growth near a pole is measured. None if they have no poles.
        """
        return None

    def log_scale(self, s: Complexes, k: Complexes) -> Complexes:
        """What to subtract (point,) from the log-determinant of the `mixed_form` equations, so that
        it equals that of D times the clamped determinants, up to a constant.
        """
        return np.zeros_like(s)

    def exact_twin(self) -> "ElementGroup | None":
        """Exact elements with the same dofs, if these elements approximate any."""
        return None

    @abstractmethod
    def deformations(self) -> Floats:
        """Matrix G (element, any, size). A motion d strains nothing exactly when G·d = 0."""

    def is_buckled(self) -> bool:
        """Whether the elements have buckled in a way that no count of modes can show."""
        return False

    def preload_forces(self) -> Floats | None:
        """The matrices (element, size, size) that give a preload's forces on a rigid motion."""
        return None

    @abstractmethod
    def resistances(self) -> Floats:
        """Matrix G (element, any, size). A rigid-body motion d moves no mass and no dashpot
        exactly when G·d = 0."""

    def damping_constraints(self) -> Floats:
        """Matrix G (element, any, size). A rigid motion d is undamped exactly when G·d = 0."""
        return np.zeros((self.count, 0, self.size))


class LineElements(ElementGroup):
    """Elements with a length, inside which loads and probes may lie."""

    #: In m, shape (element,).
    length: Floats
    #: Each element's section, which in a taper is that at its middle.
    channel: Channel

    def half_waves(self, s: Complexes, k: Complexes) -> Floats:
        """About the most half-waves (element,) that fit in each element at any of the points."""
        return np.full(self.count, self.size / (2 * self.components) - 0.5)

    @abstractmethod
    def interior(
        self, s: Complexes, k: Complexes, element: Integers, x: Floats, ends: Complexes
    ) -> Complexes:
        """Fields, then section forces, inside elements: (point, item, place, 2·components).

        `s` and `k` are (point,), `element` is (item,), and `x` (item, place) is in m from its
        start. `ends` is (point, item, 2·size + intensity_count): d, f, then the intensities.
        The result is linear in `ends`, since `LineLoads.inside` is superposed on it.
        """

    @abstractmethod
    def free_motions(
        self, s: Complexes, k: Complexes, element: Integers, x: Floats, ends: Numbers
    ) -> Numbers:
        """The fields (point, item, place, components) of free vibrations, real if `ends` are.

        The arguments are those of `interior`, with no intensities.
        """


class PolynomialElements(LineElements):
    """Elements whose shape functions do not depend on s, and which cannot be cut."""

    @abstractmethod
    def shape(self, element: Integers, x: Floats) -> Floats:
        """Displacements (item, place, components, size) at `x` (item, place) for unit dofs."""

    def free_motions(
        self, s: Complexes, k: Complexes, element: Integers, x: Floats, ends: Numbers
    ) -> Numbers:
        shapes = self.shape(element, x).reshape(len(x), -1, self.size)
        moved = shapes @ ends[:, :, : self.size].transpose(1, 2, 0)
        return moved.transpose(2, 0, 1).reshape(len(s), *x.shape, self.components)


def table_terms(values: Integers, weights: Floats) -> Terms:
    """The non-zero terms of one matrix for each element. Both broadcast to (element, i, j)."""
    values, weights = np.broadcast_arrays(values, weights)
    element, i, j = np.nonzero(weights)
    rows, columns = weights.shape[1:]
    at = (element, i, j)
    return Terms(element * rows + i, element * columns + j, values[at], weights[at].astype(float))


def join_terms(parts: list[Terms]) -> Terms:
    """The sum of several sets of terms."""
    whole = np.zeros(0, dtype=np.int64)
    nothing = Terms(whole, whole, whole, np.zeros(0))
    return Terms(*(np.concatenate(arrays) for arrays in zip(nothing, *parts, strict=True)))


def distinct(rows: Floats) -> tuple[Integers, Integers]:
    """The first of each set of equal rows, and for every row the number of its set."""
    varying = (rows != rows[0]).any(axis=0)
    rows = rows[:, varying] if varying.any() else rows[:, :1]
    keys = np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}").ravel()
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    # In their given order, neighbours' values stay neighbours in memory.
    order = np.argsort(first)
    return first[order].astype(np.int64), np.argsort(order)[which].astype(np.int64)
