"""A frame's transfer function."""

from collections import defaultdict
from itertools import compress

import numpy as np

from spectral.analyses.messages import (
    WORTH_A_WARNING,
    listed_points,
    share_text,
)
from spectral.analyses.transfers.transfer import KeepsWarnings
from spectral.arrays import EPSILON, Booleans, Complexes, Floats
from spectral.assembly.frame.distributed_loads import DistributedLoads
from spectral.assembly.frame.loads import frame_loading, frame_readings
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.frame.stresses import modulus_factor
from spectral.assembly.mechanisms import describe_motion
from spectral.assembly.mesh import Mesh
from spectral.assembly.probe_rounding import JudgedResponse
from spectral.assembly.projected_response import ProjectedResponse, worth_projecting
from spectral.assembly.response import Response
from spectral.assembly.system import System
from spectral.context import Context, ReductionBudget
from spectral.model import Case
from spectral.model.case_tables import member_numbers, probe_key
from spectral.model.faults import first_few, listed

_LISTED = 5  # probes in a warning


def _probe_places(case: Case) -> dict[int, list[float]]:
    """Where the probes lie (m), by member number."""
    number, places = member_numbers(case), defaultdict(list)
    for probe in case.probes:
        if probe.member is not None and probe.at is not None:
            places[number[probe.member]].append(probe.at)
    return places


def shortest_piece(accuracy: float) -> float:
    """The least share of a member that may be cut off. Its stiffness grows as the cube."""
    return float(min(0.05, (1e3 * EPSILON / accuracy) ** (1 / 3)))


def response_mesh(case: Case, groups: list[list[int]], context: Context, accuracy: float) -> Mesh:
    """A frame's mesh, cut at the loads of the `groups`, and at probes as `accuracy` allows."""
    places = (DistributedLoads(case).places(groups), _probe_places(case))
    return mesh_frame(
        case, Layout(*places, shortest_piece(accuracy), resolution=context.resolution)
    )


def in_probe_quantities(case: Case, s: Complexes, values: Complexes) -> Complexes:
    """Turn readings (probe, group, point) into velocities, accelerations and strains, in place."""
    for row, probe in zip(values, case.probes, strict=True):
        if probe.derivative:
            row *= s**probe.derivative
        if probe.quantity == "strain":
            row /= modulus_factor(case, member_numbers(case)[probe.member or ""], s)
    return values


class FrameTransfer(KeepsWarnings):
    """A `Transfer` for a frame."""

    def __init__(
        self, case: Case, groups: list[list[int]], context: Context, accuracy: float
    ) -> None:
        system = System(response_mesh(case, groups, context, accuracy))
        loading = frame_loading(case, system, groups)
        self._response = Response(system, frame_readings(case, system, loading))
        self._judged = JudgedResponse(self._response)
        self._case, self._context, self._accuracy = case, context, accuracy
        self.hysteretic, self.conservative = system.hysteretic, not system.damped
        self.work = self._response.work
        self.warnings: list[str] = []
        self._projected, self._reduction = None, context.reduction or ReductionBudget(0.0)
        advance = self._reduction.advance
        if context.reduction and worth_projecting(self._response, self._reduction.piecemeal):
            self._projected = ProjectedResponse(self._response, advance, self._judged.vanishing)

    def __call__(self, s: Complexes, load_s: Complexes | None = None) -> Complexes:
        """As a `Transfer`. Travelling loads may have a `load_s` (point,) of their own."""
        s = np.asarray(s, dtype=complex)
        if self._projected is None or load_s is not None:
            return self._solved(s, load_s)
        values, _, rest = self._approximated(s, judged=False)
        if rest.any():
            values[:, :, rest] = self._solved(s[rest], None)
        return values

    def with_error(self, s: Complexes) -> tuple[Complexes, Floats]:
        """The values (probe, group, point), and the relative error of each: from rounding, and from
        the context's `reduction` budget.

        Here each probe is held to the accuracy for itself, however small it is beside the others.
        """
        s = np.asarray(s, dtype=complex)
        if self._projected is None:
            return self._solved_with_error(s, self._accuracy)
        values, error, rest = self._approximated(s, judged=True)
        if rest.any():
            # Pivoting would cost far more than digits beyond that tolerance are worth.
            accuracy = max(self._accuracy, min(self._reduction.tolerance, WORTH_A_WARNING))
            values[:, :, rest], error[:, :, rest] = self._solved_with_error(s[rest], accuracy)
        return values, error

    def _approximated(self, s: Complexes, judged: bool) -> tuple[Complexes, Floats, Booleans]:
        """The projection's values and relative errors, and the points that it leaves to solve."""
        assert self._projected
        tolerance = self._reduction.tolerance if judged else self._accuracy
        values, error, done = self._projected(s, tolerance, self._context, zeros=judged)
        self._reduction.taken += int(done.sum())
        return in_probe_quantities(self._case, s, values), error, ~done

    def _solved(self, s: Complexes, load_s: Complexes | None) -> Complexes:
        values, error = self._response(
            s, np.broadcast_to(0j, s.shape), self._accuracy, self._context, load_s
        )
        self.work = self._response.work
        singular = np.isnan(values).any(axis=(0, 1))
        self._warn_of_unbounded(s[singular])
        if (rough := ~singular & (error > max(self._accuracy, WORTH_A_WARNING))).any():
            self._warn(
                "response_rounding",
                f"Rounding may change the response by {error[rough].max():.0e} of itself or more "
                f"at {listed_points(s[rough])}. That happens very near an undamped resonance, and "
                "to the forces in a closed frame that drifts freely.",
            )
        return in_probe_quantities(self._case, s, values)

    def _solved_with_error(self, s: Complexes, accuracy: float) -> tuple[Complexes, Floats]:
        values, error = self._judged(s, accuracy, self._context)
        singular = np.isnan(error.max(axis=(0, 1), initial=0))
        if (singular & (s == 0)).any() and self._response.rigid_motions.size:
            self._warn_of_free_motion()
            singular &= s != 0
        self._warn_of_unbounded(s[singular])
        self._warn_of_rounding(s, error)
        return in_probe_quantities(self._case, s, values), error

    def _warn_of_free_motion(self) -> None:
        static, system = self._judged.static, self._response.system
        free = f"{describe_motion(system, static.motions)} is free to move"
        if static.driven.any():
            text = f"There is no static answer, so 0 Hz gets NaN: {free}, and the loads drive it."
        else:
            probes = self._probe_names(static.moving)
            text = f"0 Hz gets NaN at {probes}, which a free motion changes: {free}."
        self._warn("free_motion", f"{text} Hold that motion, or leave out 0 Hz.")

    def _warn_of_unbounded(self, s: Complexes) -> None:
        if len(s):
            self._warn(
                "response_unbounded",
                f"The response is unbounded at {listed_points(s)}, which gets NaN: nothing damps "
                "the motion there.",
            )

    def _warn_of_rounding(self, s: Complexes, error: Floats) -> None:
        """Name the probes whose `error` (probe, group, point) is too large, the worst first."""
        limit = max(self._accuracy, WORTH_A_WARNING)
        worst = np.fmax.reduce(error, (1, 2), initial=0)
        rough = np.argsort(-worst, kind="stable")[: np.count_nonzero(worst > limit)]
        for number in rough[:_LISTED].tolist():
            place, share = probe_key(self._case, number), share_text(worst[number])
            points = listed_points(s[(error[number] > limit).any(axis=0)])
            self._warn(
                "probe_rounding",
                f"{place}: Rounding may change it by {share} of its value at {points}. It is tiny "
                "there beside the structure's motion, or an undamped resonance is very near. Leave "
                "out those frequencies, or add supports or damping.",
            )
        if len(rest := rough[_LISTED:]):
            names = self._probe_names(np.isin(np.arange(len(worst)), rest))
            self._warn(
                "probe_rounding",
                f"Rounding may also change {names}, by up to {worst[rest].max():.0e} of the value.",
            )

    def _probe_names(self, chosen: Booleans) -> str:
        names = [f'"{probe.name}"' for probe in compress(self._case.probes, chosen)]
        return f"probe{'s' * (len(names) > 1)} {listed(first_few(names, _LISTED))}"
