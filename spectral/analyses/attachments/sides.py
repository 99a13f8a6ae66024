"""The two sides that `coupling` joins: the bare plate, and the frame with its sites held."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import block_diag

from spectral.analyses.attachments.coupling import Blocks
from spectral.analyses.attachments.footprints import mean_rule
from spectral.analyses.attachments.parts import bare_plate, held_frame
from spectral.analyses.total_mass import mass_per_area
from spectral.analyses.transfers.frame_transfer import FrameTransfer
from spectral.analyses.transfers.plate_loads import plate_receivers
from spectral.analyses.transfers.plate_sum import PlateSum
from spectral.arrays import Complexes
from spectral.context import Context
from spectral.model import Case, Load, Plate, Probe, Wavenumbers
from spectral.model.attachments import Site, acts_on_all_mass, on_plate, sites_of
from spectral.model.loads import frame_acceleration
from spectral.warning_names import name_of

# The sum with k_x = 0 alone. A line load across the plate then acts on each metre of its length.
_UNIFORM = Wavenumbers(period=1.0, count=1)
# The frame's solves are cheap beside the plate's, so they are never asked for less than this.
_FRAME_ACCURACY = 2e-9


def _unit_force(site: Site) -> Load:
    if site.size is None:
        return Load.model_construct(point=site.point)
    return Load.model_construct(patch=site.corners, pressure=1 / (site.size[0] * site.size[1]))


def _inertia_loads(case: Case, plate: Plate, load: Load) -> list[Load]:
    """Gravity or the ground's acceleration, as a load on each panel."""
    loads, y = [], 0.0
    for panel in plate.panels:
        pressure = -float(frame_acceleration(load)[2]) * mass_per_area(case, panel)
        corners = ((0.0, y), (plate.length or 0.0, y + panel.width))
        if plate.length:
            loads.append(Load.model_construct(patch=corners, pressure=pressure))
        else:
            loads.append(Load.model_construct(line=corners, per_length=pressure))
        y += panel.width
    return loads


class PlateSide:
    """The bare plate's `Blocks` for `probes` on it and `groups` of load numbers, as `PlateSum`
    finds them to a relative `accuracy`."""

    def __init__(
        self,
        case: Case,
        groups: list[list[int]],
        probes: Sequence[Probe],
        accuracy: float,
        together: bool,
    ) -> None:
        assert case.plate is not None
        plate, sites = case.plate, sites_of(case)
        local: list[list[Load]] = []
        uniform: list[list[Load]] = []
        for numbers in groups:
            loads = [case.loads[number] for number in numbers if number < len(case.loads)]
            shaking = filter(acts_on_all_mass, loads)
            inertia = [each for load in shaking for each in _inertia_loads(case, plate, load)]
            local.append([*filter(on_plate, loads), *(inertia if plate.length else ())])
            uniform.append([] if plate.length else inertia)
        local += [[_unit_force(site)] for site in sites]
        uniform += [[] for _ in sites]

        every = [load for loads in local for load in loads]
        rules = [mean_rule(site, plate, every, accuracy) for site in sites]
        points = [point for rule in rules for point in rule.points.tolist()]
        read = [*probes, *(Probe.model_construct(name="site", point=tuple(p)) for p in points)]
        self._probes = len(probes)
        self._mean = block_diag(np.zeros((0, 0)), *(rule.weights for rule in rules))
        self._change = block_diag(np.zeros((0, 0)), *(rule.change for rule in rules))
        self._sums = []
        for grouped, fixed in ((local, None), (uniform, _UNIFORM)):
            if any(grouped):
                flat = tuple(load for loads in grouped for load in loads)
                count = iter(range(len(flat)))
                numbered = [[next(count) for _ in loads] for loads in grouped]
                bare = bare_plate(case).model_copy(update={"loads": flat})
                receivers = plate_receivers(plate, read)
                self._sums.append(PlateSum(bare, numbered, *receivers, accuracy, fixed, together))
        self.system = self._sums[0].spectra.system

    def work(self, s: complex) -> float:
        """Operations for one value near `s`."""
        return sum(each.work(s) for each in self._sums)

    def __call__(self, s: Complexes, context: Context, strict: bool) -> Blocks:
        """The blocks at `s` (point,) in rad/s. `strict` is as for `PlateSum`."""
        parts = zip(*(each(s, context, strict) for each in self._sums), strict=True)
        values, *both = (np.moveaxis(np.sum(part, axis=0), 2, 0) for part in parts)
        errors, first = np.array(both), self._probes
        means, mean_errors = self._mean @ values[:, first:], self._mean @ errors[:, :, first:]
        mean_errors[0] += abs(self._change @ values[:, first:])
        return Blocks(
            np.concatenate([values[:, :first], means], axis=1),
            np.concatenate([errors[:, :, :first], mean_errors], axis=2),
        )


class FrameSide:
    """The frame's `Blocks` for `groups` of load numbers, and for those of the `probes` that lie on
    it. A probe's time derivative is not taken."""

    def __init__(
        self,
        case: Case,
        groups: list[list[int]],
        probes: Sequence[Probe],
        accuracy: float,
        context: Context,
    ) -> None:
        frame, feet = held_frame(case)
        moves = [Load(support=foot, dof="uz", motion="displacement") for foot in feet]
        reactions = [Probe(name="site", node=foot, dof="uz", quantity="reaction") for foot in feet]
        own = [number for number, probe in enumerate(probes) if not on_plate(probe)]
        # The plate's probes have stand-ins, so that a refusal gives the user's number for a probe.
        read = [
            reactions[0]
            if on_plate(probe)
            else probe.model_copy(update={"quantity": "displacement"} if probe.derivative else {})
            for probe in probes[: max(own, default=-1) + 1]
        ]
        self._rows = [*own, *range(len(read), len(read) + len(feet))]
        # The entries of `initial` are numbered after the loads.
        count = len(case.loads)
        numbered = [
            [
                n + len(feet) * (n >= count)
                for n in each
                if n >= count or not on_plate(case.loads[n])
            ]
            for each in groups
        ]
        numbered += [[count + site] for site in range(len(feet))]
        tables = {"loads": (*case.loads, *moves), "probes": (*read, *reactions)}
        self.transfer = FrameTransfer(
            frame.model_copy(update=tables), numbered, context, min(accuracy, _FRAME_ACCURACY)
        )
        #: What the frame has to say of motions that nothing holds.
        self.warnings: list[str] = []

    def __call__(self, s: Complexes, judged: bool) -> Blocks:
        """The blocks at `s` (point,) in rad/s. Their rounding is found only if they are
        `judged`."""
        values, share = self.transfer.with_error(s) if judged else (self.transfer(s), np.zeros(1))
        # Its other warnings are of the held frame, which is not the user's. Its errors are carried.
        self.warnings += [w for w in self.transfer.warnings if name_of(w) == "free_motion"]
        self.transfer.warnings.clear()
        values, rounding = (np.moveaxis(a[self._rows], 2, 0) for a in (values, share * abs(values)))
        return Blocks(values, np.array([np.zeros(rounding.shape), rounding]))
