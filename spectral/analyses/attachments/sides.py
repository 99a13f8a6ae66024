"""The two sides that `coupling` joins: the bare plate, and the frame with its sites held."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import block_diag

from spectral.analyses.attachments.coupling import Blocks
from spectral.analyses.attachments.footprints import NO_RULE, MeanRule, mean_rule
from spectral.analyses.attachments.parts import bare_plate, held_frame, with_loads
from spectral.analyses.total_mass import mass_per_area
from spectral.analyses.transfers.frame_transfer import FrameTransfer
from spectral.analyses.transfers.plate_sum import PlateSum
from spectral.arrays import Complexes
from spectral.context import Context
from spectral.model import Case, Load, Plate, Probe, Wavenumbers
from spectral.model.attachments import Site, acts_on_all_mass, on_plate, sites_of
from spectral.model.loads import frame_acceleration, point_size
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


class _MeanSum:
    """A `PlateSum` for `grouped` loads, read at `probes` and then as the means that `rules`
    give."""

    def __init__(
        self,
        case: Case,
        grouped: list[list[Load]],
        probes: Sequence[Probe],
        rules: Sequence[MeanRule],
        accuracy: float,
        wavenumbers: Wavenumbers | None,
        together: bool,
    ) -> None:
        points = [tuple(point) for rule in rules for point in rule.points.tolist()]
        read = [*probes, *(Probe.model_construct(name="site", point=point) for point in points)]
        self._probes, nothing = len(probes), np.zeros((0, 0))
        self._mean = block_diag(nothing, *(rule.weights[None] for rule in rules))
        self._change = block_diag(nothing, *(rule.change[None] for rule in rules))
        bare, groups = with_loads(bare_plate(case), grouped)
        self.total = PlateSum.at_probes(bare, groups, read, accuracy, wavenumbers, together)

    def __call__(self, s: Complexes, context: Context, strict: bool, discount: float) -> Blocks:
        values, *both = (np.moveaxis(part, 2, 0) for part in self.total(s, context, strict))
        errors, first = np.array(both), self._probes
        with np.errstate(invalid="ignore"):  # singular points carry NaN
            means, mean_errors = self._mean @ values[:, first:], self._mean @ errors[:, :, first:]
            mean_errors[0] += abs(self._change @ values[:, first:]) / discount
        return Blocks(
            np.concatenate([values[:, :first], means], axis=1),
            np.concatenate([errors[:, :, :first], mean_errors], axis=2),
        )


class PlateSide:
    """The bare plate's `Blocks` for `probes` on it and `groups` of load numbers, as `PlateSum`
    finds them to a relative `accuracy`.

    No rule gives a footprint's mean well near a point force. By reciprocity, that mean is the
    deflection at the point under the footprint's own force, so such forces are summed apart.
    """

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
        # Inertia loads on an endless plate are `uniform` along x, and all others are `local`.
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

        spread = np.flatnonzero([bool(site.size) for site in sites])
        self._rows, self._columns = len(probes) + spread, len(groups) + spread
        self._count = len(probes) + len(sites)
        apart = [[load for load in loads if load.point and len(spread)] for loads in local]
        local = [[load for load in loads if not (load.point and len(spread))] for loads in local]
        forces = [(group, load) for group, loads in enumerate(apart) for load in loads]
        #: The size (group, force) of each force that is summed apart.
        self._sizes = np.zeros((len(local), len(forces)))
        for number, (group, load) in enumerate(forces):
            self._sizes[group, number] = point_size(load)

        every = [load for loads in local for load in loads]
        rules = [mean_rule(site, plate, every, accuracy) for site in sites]
        points = [NO_RULE if site.size else rule for site, rule in zip(sites, rules, strict=True)]
        under = [mean_rule(Site(f.point), plate, (), accuracy) for _, f in forces if f.point]
        unread = [NO_RULE] * len(under)
        self._sums = [
            _MeanSum(case, grouped, probes, read, accuracy, fixed, together)
            for grouped, read, fixed in (
                (local, rules + under, None),
                (uniform, rules + unread, _UNIFORM),
                (apart, points + unread, None),
            )
            if any(grouped) and (probes or any(len(rule.weights) for rule in read))
        ]
        self.hysteretic, self.damped = self._sums[0].total.hysteretic, self._sums[0].total.damped

    def work(self, s: complex) -> float:
        """Operations for one value near `s`."""
        return sum(each.total.work(s) for each in self._sums)

    def __call__(
        self, s: Complexes, context: Context, strict: bool, discount: float = 1.0
    ) -> Blocks:
        """The blocks at `s` (point,) in rad/s. `strict` is as for `PlateSum`. The errors of the
        footprints' rules are divided by the `discount`."""
        parts = zip(*(each(s, context, strict, discount) for each in self._sums), strict=True)
        values, errors = (np.sum(part, axis=0) for part in parts)
        for whole, sizes in ((values, self._sizes), (errors, abs(self._sizes))):
            under = whole[..., self._count :, self._columns]
            whole[..., self._rows, :] += (sizes @ under).swapaxes(-1, -2)
        return Blocks(values[:, : self._count], errors[:, :, : self._count])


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
        #: The frame's warnings of free motions.
        self.warnings: list[str] = []

    def __call__(self, s: Complexes, judged: bool) -> Blocks:
        """The blocks at `s` (point,) in rad/s, with their rounding errors only if `judged`."""
        values, share = self.transfer.with_error(s) if judged else (self.transfer(s), np.zeros(1))
        # Its other warnings are of the held frame, which is not the user's. Its errors are carried.
        self.warnings += [w for w in self.transfer.warnings if name_of(w) == "free_motion"]
        self.transfer.warnings.clear()
        values, rounding = (np.moveaxis(a[self._rows], 2, 0) for a in (values, share * abs(values)))
        return Blocks(values, np.array([np.zeros(rounding.shape), rounding]))
