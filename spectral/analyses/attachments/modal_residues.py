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

from spectral.analyses.attachments.attached_sum import AttachedSum
from spectral.arrays import Complexes, Floats
from spectral.assembly.frame.witness import WitnessLoad, WitnessProbe
from spectral.context import Context
from spectral.model import Case, Load, Probe
from spectral.model.attachments import sites_of
from spectral.model.geometry import member_axes
from spectral.model.values import DOFS
from spectral.transforms.wavenumber.sums import BLOCK

# Modes share a circle if they are closer than this share of λ, or if the circle would otherwise
# reach more than the second share of the way to the next mode. It usually reaches the third.
_CLOSE, _CROWDED, _USUAL = 2e-3, 0.3, 0.02
# The share of a mode outside a circle that may leak in, and the accuracy of the responses on it:
# for frequencies, and for shapes.
_LEAK, _ACCURACY, _SHAPE_ACCURACY = 1e-13, 1e-10, 1e-8
# So many more forces act on each side than a circle has modes, so that none lies on all nodal lines.
_SPARE = 2
# The steps of a sequence that spreads evenly over a square, and meets no rational line of it.
_STEPS = np.array([0.7548776662466927, 0.5698402909980532])


class Circle(NamedTuple):
    """A circle in λ (rad²/s²) round so many `modes`, which is sampled at an even number of `nodes`."""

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


def _test_forces(case: Case, count: int) -> tuple[list[list[Load]], list[Probe]]:
    """Forces among which any `count` modes can be told apart, and the motion that each works on."""
    assert case.plate and case.plate.length
    shares = (0.5 + np.outer(np.arange(1, count + _SPARE + 1), _STEPS)) % 1
    places = (0.04 + 0.92 * shares) * [case.plate.length, case.plate.width]
    points = [site.point for site in sites_of(case) if not site.size] + list(map(tuple, places))
    loads: list[list[Load]] = [[Load.model_construct(point=point)] for point in points]
    probes = [Probe.model_construct(name="test", point=point) for point in points]
    for seed in range(count + 1 if case.nodes else 0):
        loads.append([WitnessLoad.model_construct(seed=seed)])
        probes.append(WitnessProbe.model_construct(name="test", seed=seed))
    return loads, probes


def _member_cuts(case: Case) -> list[Load]:
    """Loads of no size that put nodes inside the members, where a mode that leaves a member's ends
    at rest is felt."""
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
        self._circles, self._context = circles, context
        forces, probes = _test_forces(case, max((each.modes for each in circles), default=0))
        axes = [dof for dof in DOFS[:3] if dof == "uz" or (case.nodes and dof in case.kept_dofs)]
        grouped = [*forces, *([Load(ground=dof)] for dof in axes), _member_cuts(case)]
        loads = tuple(load for each in grouped for load in each)
        number = iter(range(len(loads)))
        self._groups = [[next(number) for _ in each] for each in grouped]
        self._case = case.model_copy(update={"loads": loads, "initial": ()})

        #: For each circle, the test forces (force, mode) whose moment of order 0 is each mode.
        self._forces: list[Floats] = []
        found = [np.zeros((5, 0))]
        for circle, values, errors in self._responses(probes, _ACCURACY):
            own = slice(len(probes))
            z, error, vectors = _inside(circle, values[:, own], errors[:, own])
            self._forces.append(vectors * np.sqrt(1 + z**circle.nodes))
            shaken = circle.moment(values[:, len(probes) : -1], 0)
            participation = np.zeros((3, circle.modes))
            participation[np.isin(DOFS[:3], axes)] = -shaken.T @ self._forces[-1]
            found.append(np.vstack([circle.centre + circle.radius * z, error, participation]))
        self.eigenvalues, self.errors, *rest = np.hstack(found)
        self.participation = np.transpose(rest)

    def _responses(
        self, probes: Sequence[Probe], accuracy: float
    ) -> Iterator[tuple[Circle, Complexes, Floats]]:
        """Each circle, with the response (probe, group, node) on it and its errors."""
        context = self._context.quiet()
        total = AttachedSum(self._case, self._groups, probes, accuracy, context, together=True)
        step = max(1, BLOCK // (4 * len(probes) * len(self._groups)))
        for start in range(0, len(self._circles), step):
            circles = self._circles[start : start + step]
            values, *errors = total(np.concatenate([each.s for each in circles]), context)
            stops = np.cumsum([each.nodes // 2 for each in circles])[:-1]
            parts = (np.split(each, stops, axis=2) for each in (values, sum(errors)))
            yield from zip(circles, *parts, strict=True)
            self._context.progress(start + len(circles), len(self._circles))

    def shapes(self, probes: Sequence[Probe]) -> Floats:
        """The modes (mode, probe) of unit mass, at probes of motion."""
        found = [np.zeros((0, len(probes)))]
        responses = self._responses(probes, _SHAPE_ACCURACY)
        for forces, (circle, values, _) in zip(self._forces, responses, strict=True):
            found.append((circle.moment(values[:, : len(forces)], 0) @ forces).T)
        return np.vstack(found)


def _inside(circle: Circle, values: Complexes, errors: Floats) -> tuple[Floats, Floats, Floats]:
    """From receptances (force, force, node) and their errors: the modes' places z (mode,) in a
    circle, the errors of their λ, and vectors (force, mode) that are orthonormal under A₀."""
    size = abs(values).diagonal().max(axis=0)
    scale = np.divide(1, np.sqrt(size), out=np.zeros(len(size)), where=size > 0)
    moments = [circle.moment(values + values.swapaxes(0, 1), order) / 2 for order in range(3)]
    if not np.isfinite(moments).all():
        moments = [0 * np.eye(len(size))] * 3
    strengths, basis = np.linalg.eigh(moments[0] * np.outer(scale, scale))
    strengths, basis = strengths[-circle.modes :], scale[:, None] * basis[:, -circle.modes :]
    if not strengths[0] > 0:
        return np.full(circle.modes, np.nan), np.full(circle.modes, np.inf), basis * np.nan
    basis /= np.sqrt(strengths)
    z, turn = np.linalg.eigh(basis.T @ moments[1] @ basis)
    vectors = basis @ turn
    # What leaks in from outside, and noise, both upset the next moment more than they do this one.
    upset = abs(np.einsum("im,ij,jm->m", vectors, moments[2], vectors) - z * z)
    carried = np.einsum("im,ij,jm->m", abs(vectors), errors.mean(axis=2), abs(vectors))
    return z, circle.radius * (upset + circle.radius * (1 + abs(z)) * carried), vectors
