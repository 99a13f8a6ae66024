"""The transfer function of an endless periodic frame, under loads on its cell 0."""

import numpy as np

from spectral.analyses.messages import (
    WORTH_A_WARNING,
    listed_points,
)
from spectral.analyses.transfers.frame_transfer import (
    in_probe_quantities,
    response_mesh,
)
from spectral.analyses.transfers.transfer import KeepsWarnings
from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.assembly.frame.loads import frame_loading, frame_readings
from spectral.assembly.periodic.cell import Cell
from spectral.assembly.periodic.endless_response import EndlessResponse
from spectral.assembly.periodic.long_waves import match_to_long_waves
from spectral.assembly.periodic.pairing import pair_coordinates
from spectral.context import Context
from spectral.model import Case, Probe
from spectral.model.case_tables import node_indices
from spectral.model.lattice import cell_of, node_images
from spectral.solvers.perturbation import UNDERFLOW

# The relative accuracy that sets the shortest piece that a probe may cut off its member.
_MESH_ACCURACY = 1e-11
# A value on the real axis is of no use beyond this relative error. Those that are left must reach
# down to this share of the Bromwich line's Re s.
_USELESS, _SLOW_ENOUGH = 1e-6, 0.02


def _readings(case: Case) -> tuple[tuple[Probe, ...], Integers, Integers]:
    """The readings that make up the probes, the probe (reading,) that each adds to, and its cell
    (reading, direction). The probes themselves come first. A reaction at a paired node has a
    further reading in each other cell that meets there."""
    (home, shift), number, names = node_images(case), node_indices(case), list(case.nodes)
    found = [(p, n, np.array(cell_of(case, p))) for n, p in enumerate(case.probes)]
    for probe, index, cell in found.copy():
        if probe.quantity == "reaction":
            node = number[probe.node or ""]
            found += [
                (
                    probe.model_copy(update={"node": names[other]}),
                    index,
                    cell + shift[node] - shift[other],
                )
                for other in np.flatnonzero(home == home[node])
                if other != node
            ]
    probes, indices, cells = zip(*found, strict=True)
    return probes, np.array(indices), np.array(cells)


class PeriodicTransfer(KeepsWarnings):
    """A `Transfer` for a frame with `[[periodic]]` pairs."""

    # Waves carry energy away, even with no damping.
    conservative = False

    def __init__(
        self, case: Case, groups: list[list[int]], context: Context, accuracy: float
    ) -> None:
        mesh = response_mesh(case, groups, context, _MESH_ACCURACY)
        cell = Cell(mesh, pair_coordinates(case, mesh), context)
        if len(case.periodic) == 1:
            match_to_long_waves(cell, context)
        probes, probe, cells = _readings(case)
        loading = frame_loading(case, cell.system, groups)
        readings = frame_readings(case.model_copy(update={"probes": probes}), cell.system, loading)
        self._response = EndlessResponse(cell, readings, probe, cells)
        self._case, self._context, self._accuracy = case, context, accuracy
        self._groups, self._slowest = len(groups), 0.0
        self.hysteretic, self.work = cell.system.hysteretic, self._response.work
        self.warnings: list[str] = []

    def __call__(self, s: Complexes) -> Complexes:
        s = np.asarray(s, dtype=complex)
        shape = (len(s), len(self._case.probes), self._groups)
        values, error = np.empty(shape, dtype=complex), np.empty(shape)
        # Rounding is worst for the longest waves, which differ least from cell to cell.
        real, lowest = s.imag == 0, abs(s) == abs(s).min(initial=np.inf)
        for judged in (True, False):
            if (at := (real | lowest) == judged).any():
                values[at], error[at] = self._response(s[at], self._accuracy, self._context, judged)
                self.work = self._response.work
        self._warn_of_history(s[~real], abs(values[~real]), error[~real])
        if self.hysteretic and real.any():
            lost = self._lost_in_rounding(s.real[real], error[real])
            values[real] = np.where(lost, complex(np.nan, np.nan), values[real])
        return in_probe_quantities(self._case, s, values.transpose(1, 2, 0))

    def _lost_in_rounding(self, rates: Floats, error: Floats) -> Booleans:
        """Which values (point, probe, group) at real `rates` (point,) in 1/s are lost in rounding.

        A loss factor's correction asks for rates down to almost 0. Where it is given NaN, it
        continues the curve from above.
        """
        rate = rates[:, None, None]
        sound = np.where(error < _USELESS, rate, np.inf).min(axis=0)
        lost = (rate < sound) & np.isfinite(sound)
        self._slowest = max(self._slowest, float((rate * lost).max()))
        return np.asarray(lost)

    def with_error(self, s: Complexes) -> tuple[Complexes, Floats]:
        """The values (probe, group, point), and the relative error of each."""
        s = np.asarray(s, dtype=complex)
        values, error = self._response(s, self._accuracy, self._context, judged=True)
        unbounded = np.isnan(error).any(axis=(1, 2))
        if (unbounded & (s == 0)).any():
            self._warn(
                "free_motion",
                "Some probes have no static answer, so 0 Hz gets NaN: the loads push the endless "
                "structure where nothing holds it to the ground. Hold it, or leave out 0 Hz.",
            )
        if (unbounded := unbounded & (s != 0)).any():
            self._warn(
                "response_unbounded",
                f"The response is unbounded at {listed_points(s[unbounded])}, which gets NaN: an "
                "undamped wave has zero group speed there, as at the edge of a band. A frequency "
                "so low that rounding hides the response gets NaN too.",
            )
        values = in_probe_quantities(self._case, s, values.transpose(1, 2, 0))
        return values, error.transpose(1, 2, 0)

    def _warn_of_history(self, s: Complexes, size: Floats, error: Floats) -> None:
        """Warn of relative errors (point, probe, group) that matter beside the largest `size`."""
        if self._slowest > _SLOW_ENOUGH * s.real.min(initial=np.inf):
            self._warn(
                "periodic_tolerance",
                "The slowest waves are lost in rounding, so the part of this history that the loss "
                "factor adds may be wrong. Shorten the duration, or use Rayleigh damping.",
            )
        share = (error * size / (size.max(axis=0, initial=0) + UNDERFLOW)).max(axis=(1, 2))
        if (rough := share > max(10 * self._accuracy, WORTH_A_WARNING)).any():
            self._warn(
                "periodic_tolerance",
                f"The transfer function may have a relative error of {share[rough].max():.0e} at "
                f"{listed_points(s[rough])}, which the history's error estimate leaves out. Waves "
                "cross too many cells within the duration: shorten it, or add damping.",
            )
