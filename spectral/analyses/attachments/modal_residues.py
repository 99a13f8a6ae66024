"""Modes from the residues of a response, by the contour integrals of Sakurai and Sugiura.

In λ = ω², an undamped receptance is Σ φφᵀ/(λⱼ − λ), with modes φ of unit mass. So its integrals
round a circle are A₀ = Σ φφᵀ and A₁ = Σ λⱼφφᵀ over the modes inside, and the pencil of those two
gives each λⱼ and φ. That treats alike a mode that is repeated, and one that leaves every site at
rest. The circles keep off the real axis, where the bare plate resonates.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr

from spectral.analyses.attachments.attached_sum import AttachedSum
from spectral.analyses.attachments.parts import with_loads
from spectral.arrays import Complexes, Floats
from spectral.assembly.frame.witness import WitnessLoad, WitnessProbe
from spectral.context import Context
from spectral.model import Case, Load, Probe
from spectral.model.geometry import member_axes
from spectral.model.values import DOFS
from spectral.transforms.wavenumber.sums import BLOCK

# Modes share a circle if their λ differ by less than this fraction.
_CLOSE = 2e-3
# A circle's radius, as a fraction of the distance to the next mode: the usual one, and the largest
# before the circle takes that mode in.
_USUAL, _CROWDED = 0.02, 0.3
# The fraction of a mode outside a circle that may leak into its integrals.
_LEAK = 1e-13
# The relative accuracy of the responses on a circle, for frequencies and for shapes.
_ACCURACY, _SHAPE_ACCURACY = 2e-11, 1e-6
# There are this many more test forces than a circle has modes, so that every mode is driven.
_SPARE = 2
# Shapes are found under a few of the forces, which must drive each mode at least this fraction as
# strongly as all of them do.
_FAINTEST = 0.01
# Mindlin's receptance is unbounded under a force, so it is read this fraction of the width away.
# The unbounded part has no poles, and adds nothing to the integrals.
_BESIDE = 1e-8
# The steps of the R2 low-discrepancy sequence, whose points avoid the nodal lines of a rectangle.
_STEPS = np.array([0.7548776662466927, 0.5698402909980532])


class Circle(NamedTuple):
    """A circle in λ (rad²/s²) round this many `modes`, which is sampled at an even number of
    `nodes`."""

    centre: float
    radius: float
    modes: int
    nodes: int

    @property
    def turns(self) -> Complexes:
        """The nodes of the lower half on the unit circle. The others are their mirror images."""
        return np.exp(-1j * np.pi * np.arange(1, self.nodes, 2) / self.nodes)

    @property
    def s(self) -> Complexes:
        """Those nodes in rad/s, all in the first quadrant."""
        return np.sqrt(-(self.centre + self.radius * self.turns))

    def moment(self, values: Complexes, order: int) -> Floats:
        """From a response (any, any, node), Σ φφᵀ·z^`order`/(1 + z^nodes) over all its modes, where
        z is a mode's λ as measured from the centre in radii."""
        return np.asarray(-2 * self.radius / self.nodes * (values @ self.turns ** (order + 1)).real)


def circles_around(omega: Floats, reach: Floats, top: float, wanted: int) -> list[Circle]:
    """Circles round the first `wanted` of the rising `omega`, which are known to a relative `reach`
    and are all that lie below `top` (rad/s)."""
    low, high = np.append(omega * (1 - reach), top) ** 2, (omega * (1 + reach)) ** 2
    starts = [n for n in range(len(omega)) if not n or high[n - 1] < (1 - _CLOSE) * low[n]]
    circles: list[Circle] = []
    while len(circles) < len(starts) and (first := starts[at := len(circles)]) < wanted:
        stop = starts[at + 1] if at + 1 < len(starts) else len(omega)
        half = (high[first:stop].max() - low[first:stop].min()) / 2
        centre = high[first:stop].max() - half
        before, after = centre - high[first - 1] if first else np.inf, low[stop] - centre
        clear = min(before, after, centre or np.inf)
        radius = max(_USUAL * clear, 1.5 * half)
        if radius > _CROWDED * min(before, after) and (before < after or stop < len(omega)):
            del starts[at if before < after else at + 1]
            del circles[at - (before < after) :]
            continue
        radius = min(radius, 0.9 * min(before, after))
        nodes = 2 * math.ceil(math.log(_LEAK) / math.log(radius / min(before, after)) / 2)
        circles.append(Circle(centre, radius, stop - first, max(nodes, 6)))
    return circles


def _test_forces(case: Case, count: int) -> tuple[list[Load], list[Probe]]:
    """Forces among which any `count` modes can be told apart, and the motion that each works on.

    A mode may keep to one panel, so each has some.
    """
    assert case.plate and case.plate.length
    widths = np.array(case.plate.widths)
    each = 1 + math.ceil((count + _SPARE) / len(widths))
    panel = np.arange(each * len(widths)) % len(widths)
    x, y = 0.04 + 0.92 * ((0.5 + np.outer(_STEPS, 1 + np.arange(len(panel)))) % 1)
    points = list(
        zip(x * case.plate.length, widths.cumsum()[panel] - y * widths[panel], strict=True)
    )
    loads = [Load.model_construct(point=point) for point in points]
    beside = _BESIDE * case.plate.width * (case.plate.theory == "mindlin")
    probes = [Probe.model_construct(name="test", point=(a + beside, b)) for a, b in points]
    for seed in range(count + 1 if case.nodes else 0):
        loads.append(WitnessLoad.model_construct(seed=seed))
        probes.append(WitnessProbe.model_construct(name="test", seed=seed))
    return loads, probes


def _member_cuts(case: Case) -> list[Load]:
    """Loads that serve only to put nodes inside the members, where the test forces reach a mode
    that leaves a member's ends at rest."""
    lengths = member_axes(case)[0].tolist() if case.members else []
    return [
        WitnessLoad.model_construct(member=case.member_name(index), at=share * length)
        for index, length in enumerate(lengths)
        for share in (_STEPS[0], _STEPS[1] / 2)
    ]


class ModalResidues:
    """The modes of an undamped `case` within the `circles`.

    `eigenvalues` (mode,) are their λ, with absolute `errors`. `participation` (mode, 3) is their
    mass product with a unit translation along each axis.
    """

    def __init__(self, case: Case, circles: Sequence[Circle], context: Context) -> None:
        self._case, self._circles, self._context = case, circles, context
        self._forces, probes = _test_forces(case, max((c.modes for c in circles), default=0))
        axes = [dof for dof in DOFS[:3] if dof == "uz" or (case.nodes and dof in case.kept_dofs)]
        loads = [*self._forces, *(Load.model_construct(ground=dof) for dof in axes)]
        self._inside: list[_Inside] = []
        tests, participation = len(probes), [np.zeros((0, 3))]
        eigenvalues: list[Floats] = [np.zeros(0)]
        eigenvalue_errors: list[Floats] = [np.zeros(0)]
        for circle, values, errors in self._responses(circles, loads, probes, _ACCURACY):
            modes = _modes_inside(circle, values[:, :tests], errors[:, :tests])
            self._inside.append(modes)
            eigenvalues.append(circle.centre + circle.radius * modes.z)
            eigenvalue_errors.append(modes.error)
            shaken, own = circle.moment(values[:, tests:-1], 0), np.zeros((circle.modes, 3))
            own[:, np.isin(DOFS[:3], axes)] = -modes.unmixing(circle, slice(None)).T @ shaken
            participation.append(own)
        self.eigenvalues, self.errors = np.hstack(eigenvalues), np.hstack(eigenvalue_errors)
        self.participation = np.vstack(participation)

    def _responses(
        self, circles: Sequence[Circle], loads: list[Load], probes: Sequence[Probe], accuracy: float
    ) -> Iterator[tuple[Circle, Complexes, Floats]]:
        """Each circle, with the response (probe, load + 1, node) on it and its errors."""
        grouped = [*([load] for load in loads), _member_cuts(self._case)]
        (case, groups), context = with_loads(self._case, grouped), self._context.quiet()
        total = AttachedSum(case, groups, probes, accuracy, context, together=True)
        step = max(1, BLOCK // (4 * len(probes) * len(groups)))
        for start in range(0, len(circles), step):
            some = circles[start : start + step]
            values, *errors = total.at_once(np.concatenate([each.s for each in some]), context)
            stops = np.cumsum([each.nodes // 2 for each in some])[:-1]
            parts = (np.split(each, stops, axis=2) for each in (values, errors[0] + errors[1]))
            yield from zip(some, *parts, strict=True)
            self._context.progress(start + len(some), len(circles))

    def shapes(self, probes: Sequence[Probe]) -> Floats:
        """The modes (mode, probe) of unit mass, at probes of motion."""
        chosen: list[int] = []
        for modes in self._inside:
            chosen = modes.enough_forces(chosen)
        loads = [self._forces[number] for number in chosen]
        # Shapes need fewer digits, and so fewer nodes.
        circles = [each._replace(nodes=2 * math.ceil(0.37 * each.nodes)) for each in self._circles]
        responses = self._responses(circles, loads, probes, _SHAPE_ACCURACY)
        found = [np.zeros((0, len(probes)))]
        for modes, (circle, values, _) in zip(self._inside, responses, strict=False):
            found.append((circle.moment(values[:, :-1], 0) @ modes.unmixing(circle, chosen)).T)
        return np.vstack(found)


class _Inside(NamedTuple):
    """The modes in a circle. `z` (mode,) is their λ, measured from the centre in radii, and `error`
    is the absolute error of λ. `motions` (force, mode) are those at the test forces, each times the
    `scale` (force,) that makes the receptances alike in size."""

    z: Floats
    error: Floats
    motions: Floats
    scale: Floats

    def unmixing(self, circle: Circle, forces: slice | list[int]) -> Floats:
        """The combinations (force, mode) of some `forces` under which the moment of order 0 is a
        single mode."""
        inverse = np.linalg.pinv(self.motions[forces]).T
        return np.asarray(self.scale[forces, None] * inverse * (1 + self.z**circle.nodes))

    def enough_forces(self, chosen: list[int]) -> list[int]:
        """The numbers of the forces `chosen` so far, and of any more that these modes need."""
        strengths = np.linalg.svd(self.motions[chosen], compute_uv=False)
        needed = _FAINTEST * np.linalg.svd(self.motions, compute_uv=False)[-1]
        if len(strengths) >= len(self.z) and strengths[-1] >= needed:
            return chosen
        best = qr(self.motions.T, mode="r", pivoting=True)[1][: len(self.z)]
        return sorted({*chosen, *best.tolist()})


def _modes_inside(circle: Circle, values: Complexes, errors: Floats) -> _Inside:
    """The modes in a circle, from the receptances (force, force, node) on it and their errors. They
    are NaN if rounding hides them."""
    size = np.nan_to_num(abs(values).diagonal().max(axis=0))
    scale = np.divide(1, np.sqrt(size), out=np.zeros(len(size)), where=size > 0)
    even = np.nan_to_num(values + values.swapaxes(0, 1)) * np.outer(scale, scale / 2)[..., None]
    moments = [circle.moment(even, order) for order in range(3)]
    strengths, basis = (each[..., -circle.modes :] for each in np.linalg.eigh(moments[0]))
    if not (strengths[0] > 0 and np.isfinite(values).all()):
        return _Inside(strengths * np.nan, strengths + np.inf, basis, scale)
    basis = basis / np.sqrt(strengths)
    z, turn = np.linalg.eigh(basis.T @ moments[1] @ basis)
    vectors, sizes = basis @ turn, abs(basis @ turn) * scale[:, None]
    # What leaks in from outside, and noise, both upset the next moment more than they do this one.
    upset = abs(np.einsum("im,ij,jm->m", vectors, moments[2], vectors) - z * z)
    carried = np.einsum("im,ij,jm->m", sizes, errors.mean(axis=2), sizes)
    error = circle.radius * (upset + circle.radius * (1 + abs(z)) * carried)
    return _Inside(z, error, moments[0] @ vectors * np.sqrt(1 + z**circle.nodes), scale)
