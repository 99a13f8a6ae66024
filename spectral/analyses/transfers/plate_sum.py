"""A plate's response at any places, by a Fourier transform along x.

At each wavenumber k_x the cross-section is solved with exact elements. The results are summed to a
tolerance: as Lévy's sine series between simply supported ends, or as an integral if it is endless.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from spectral.analyses.transfers.frame_transfer import shortest_piece
from spectral.analyses.transfers.plate_loads import plate_receivers, plate_sources
from spectral.analyses.transfers.plate_poles import PlatePoles
from spectral.arrays import Complexes, Floats, Integers
from spectral.assembly.mesh import SAME_PLACE
from spectral.assembly.plate.panels import WavenumberBound, panel_table
from spectral.assembly.plate.spectra import ProbeLine, StripSpectra
from spectral.assembly.plate.wall_spectra import WallSpectra
from spectral.context import Context, on_threads, one_blas_thread
from spectral.errors import InputError
from spectral.model import Case, Plate, Probe, Wavenumbers
from spectral.model.limits import WAVENUMBERS
from spectral.transforms.wavenumber.paths import (
    Scales,
    WavenumberPath,
    endless_path,
    periodic_path,
    sine_path,
)
from spectral.transforms.wavenumber.poles import Poles
from spectral.transforms.wavenumber.sums import Sum, WavenumberTransform
from spectral.transforms.wavenumber.terms import Receivers, Sources, pair_up
from spectral.work import PER_PRODUCT, PER_WAVENUMBER

# Values of s whose wavenumbers lie within this ratio share a path, and so its weights.
_BAND = math.sqrt(2)
# Samples with less relative rounding than this gain nothing from the pivoting solver.
_BEST_ACCURACY = 1e-11
# A looser tolerance than this allows no more rounding, which would only hide the error of the sum.
_LOOSEST = 1e-5
# A higher path needs fewer samples, but its waves grow, and their rounding with them. The log of
# that growth is cut to suit the tolerance, though not below this.
_LOW_GROWTH = 4.0
# At a real s, the path follows the axis for at most this k_x × the farthest distance.
_REAL_PHASE = 100.0
# A tail's samples with a larger k_x × width add nothing, and are more than the elements can solve.
_LAST_PHASE = 1e18


class _Attempt(NamedTuple):
    """The settings of one attempt at a sum. Each of `_ATTEMPTS` is stricter than the one before."""

    #: The rounding allowed in one sample, over the tolerance. Most rough samples weigh little.
    rounding: float
    #: How often the step may be halved.
    halvings: int
    #: For an endless plate, the factor on how near the samples come to k = 0. The two poles of a
    #: wave meet there at its cut-on.
    crowding: float
    #: For an endless plate, the log of the growth of waves along the path.
    growth: float


_ATTEMPTS = (
    _Attempt(3.0, 2, 1.0, 8.0),
    _Attempt(1e-3, 3, 1e-2, 1.0),
    _Attempt(1e-3, 3, 1e-5, 1.0),
    _Attempt(1e-3, 4, 1e-9, 1.0),
)


class Problem(NamedTuple):
    """What the sums need to know of a cross-section under its loads.

    The `spectra` are those of each line under each of this many `profiles`. `spacings` (m) lie
    between its seams, loads and lines, and `tail_power` is as in `Scales`.
    """

    sources: Sources
    profiles: int
    spectra: StripSpectra | WallSpectra
    spacings: Floats
    tail_power: int


class PlateSum:
    """What `receivers` on `lines` read from each of the `groups` of a case's load numbers.

    Each value is sought to a relative `tolerance`, unless fixed `wavenumbers` are given.
    Values that count `together`, as in a field, are sought to that share of the largest.
    """

    def __init__(
        self,
        case: Case,
        groups: list[list[int]],
        receivers: Receivers,
        lines: Sequence[Any],
        tolerance: float,
        wavenumbers: Wavenumbers | None = None,
        together: bool = False,
    ) -> None:
        assert case.plate is not None
        self._plate = plate = case.plate
        self._fixed, self._tolerance, self._together = wavenumbers, tolerance, together
        self._panels, self._wavenumber = panel_table(case, plate), WavenumberBound(case, plate)
        self._gap = shortest_piece(10 * min(tolerance, _LOOSEST))
        sources, profiles, self.spectra, spacings, tail_power = self._problem(
            case, groups, receivers, lines
        )
        counts = (len(groups), profiles)
        terms = pair_up(sources, receivers, counts, plate.length, wavenumbers is not None)
        self._shape = (len(receivers.x), len(groups))
        self._transform = WavenumberTransform(terms, math.prod(self._shape), len(lines) * profiles)

        lengths = np.concatenate([spacings, terms.near, terms.far])
        self._scales = Scales(
            self._transform.farthest,
            float(lengths[lengths > SAME_PLACE * plate.width].min()),
            math.atan(self._panels.damping[:, 0].max()),
            tail_power,
            tolerance,
        )
        self._poles = None if wavenumbers else PlatePoles(case, self._scales.angle)
        #: Whether the plate has a loss factor, and whether it has any damping.
        self.hysteretic, self.damped = self.spectra.system.hysteretic, self.spectra.system.damped

    @classmethod
    def at_probes(
        cls,
        case: Case,
        groups: list[list[int]],
        probes: Sequence[Probe],
        tolerance: float,
        wavenumbers: Wavenumbers | None = None,
        together: bool = False,
    ) -> Self:
        """The sum whose receivers are `probes`. Their time derivatives are not taken."""
        assert case.plate is not None
        receivers, lines = cls._receivers_of(case.plate, probes)
        return cls(case, groups, receivers, lines, tolerance, wavenumbers, together)

    @staticmethod
    def _receivers_of(plate: Plate, probes: Sequence[Probe]) -> tuple[Receivers, Sequence[Any]]:
        return plate_receivers(plate, probes)

    def _problem(
        self, case: Case, groups: list[list[int]], receivers: Receivers, lines: Sequence[ProbeLine]
    ) -> Problem:
        plate = self._plate
        sources, profiles = plate_sources(case, plate, groups)
        spectra = StripSpectra(case, plate, profiles, lines, self._gap)
        seams = np.cumsum([0, *plate.widths])
        across = np.concatenate([seams, np.ravel(profiles), [line.y for line in lines]])
        slow = plate.theory == "mindlin" or any(line.component for line in lines)
        return Problem(sources, len(profiles), spectra, np.diff(np.sort(across)), 1 if slow else 2)

    def work(self, s: complex) -> float:
        """Operations for one value near `s`."""
        sample = self.spectra.work + PER_WAVENUMBER
        nodes = self._path(float(self._wavenumber(np.array([s]))[0])).nodes
        return nodes * (sample + PER_PRODUCT * self._transform.products)

    def __call__(self, s: Complexes, context: Context, strict: bool = False) -> Sum:
        """Values and errors (receiver, group, point) at `s` (point,). NaN where singular.

        If `strict`, a value that rounding keeps from the tolerance gets a slower second try.
        """
        shape = (self._transform.outputs, len(s))
        found = Sum(np.empty(shape, dtype=complex), np.empty(shape), np.empty(shape))

        def solve(block: tuple[float, Integers]) -> int:
            wavenumber, points = block
            with np.errstate(invalid="ignore"):  # singular points carry NaN
                parts = self._converge(wavenumber, s[points], poles.pick(points), strict)
            for whole, part in zip(found, parts, strict=True):
                whole[:, points] = part
            return len(points)

        blocks, done, bounds = list(self._blocks(s)), 0, np.zeros(len(s))
        for wavenumber, points in blocks:
            bounds[points] = wavenumber
        poles = self._poles(s, bounds, context) if self._poles else Poles.none(len(s))
        # The products are small, and BLAS's own threads would only spin against these.
        with one_blas_thread(), on_threads(solve, blocks, context.threads) as counts:
            for count in counts:
                done += count
                context.solved(count)
                context.progress(done, len(s))
        # With a wave unaccounted for, no digit is sure.
        found.sampling[:, ~poles.complete] += abs(found.values[:, ~poles.complete])
        return Sum._make(array.reshape(*self._shape, len(s)) for array in found)

    def _blocks(self, s: Complexes) -> Iterator[tuple[float, Integers]]:
        """The points that are summed together, with a bound on their wavenumbers.

        A block's points share their error estimate, so the blocks must not depend on the threads.
        """
        bound, reach = self._wavenumber(s), self._plate.length or self._scales.farthest
        # No wave travels at a real s, however large, so the path may leave the axis early.
        early = (s.imag == 0) & (bound * reach > _REAL_PHASE)
        bound[early] = _REAL_PHASE / (reach or 1)
        with np.errstate(divide="ignore"):
            bound = _BAND ** np.ceil(np.log(bound) / math.log(_BAND))
        if self._fixed:
            bound[:] = 0
        elif self._plate.length:
            bound = np.maximum(bound, np.pi / self._plate.length)
        for wavenumber in np.unique(bound)[::-1].tolist():
            points = np.flatnonzero(bound == wavenumber)
            self._require_reachable(wavenumber, s[points[0]])
            most = self._transform.points_in_block(self._path(wavenumber).nodes)
            count = -(-len(points) // most)
            count += count % 2 if count > 1 else 0  # an even number shares out better
            for block in np.array_split(points, min(count, len(points))):
                yield wavenumber, block

    def _require_reachable(self, wavenumber: float, s: complex) -> None:
        reach = self._plate.length or self._scales.farthest
        if (waves := wavenumber * reach / (2 * np.pi)) > WAVENUMBERS:
            raise InputError(
                f"plate: at {abs(s) / (2 * np.pi):.3g} Hz, about {waves:.1g} wavelengths lie in "
                f"the {reach:g} m along x that must be resolved. The limit is {WAVENUMBERS:,}."
            )

    def _path(
        self, wavenumber: float, attempt: _Attempt = _ATTEMPTS[0], farthest_pole: float = 0.0
    ) -> WavenumberPath:
        scales = self._scales
        if farthest_pole * scales.finest > 1:
            scales = scales._replace(finest=1 / farthest_pole)
        if self._fixed:
            return periodic_path(self._fixed.period, self._fixed.count)
        if self._plate.length:
            return sine_path(scales, self._plate.length, wavenumber)
        least = 1 / max(self._plate.width, self._scales.farthest)
        first_pole = self._nearest_pole(wavenumber) if wavenumber else least
        poles = (max(wavenumber, least), first_pole * attempt.crowding)
        bearable = max(math.log(self._tolerance / _BEST_ACCURACY), _LOW_GROWTH)
        return endless_path(scales, *poles, min(attempt.growth, bearable))

    def _nearest_pole(self, wavenumber: float) -> float:
        """About the least |k| (rad/m) of any wave, where the greatest is this `wavenumber`."""
        width = self._plate.width
        # Between two cut-ons, the wave that is nearest to its own has about this wavenumber.
        nearest = min(wavenumber, math.sqrt(wavenumber / width))
        twist = wavenumber**2 * width / 4 if "free" in self._plate.edges else nearest
        return min(nearest, twist)

    def _attempt(self, attempt: _Attempt, wavenumber: float, s: Complexes, poles: Poles) -> Sum:
        accuracy = max(attempt.rounding * min(self._tolerance, _LOOSEST), _BEST_ACCURACY)

        def spectra(s: Complexes, k: Complexes) -> tuple[Complexes, Floats]:
            if not (beyond := abs(k) * self._plate.width > _LAST_PHASE).any():
                return self.spectra(s, k, accuracy)
            values, error = self.spectra(s, np.where(beyond, k[abs(k).argmin()], k), accuracy)
            return np.where(beyond, 0, values), np.where(beyond, 0, error)

        farthest, bound = np.fmax.reduce(abs(poles.k), None, initial=0), self._wavenumber(s).max()
        path = self._path(wavenumber, attempt, max(farthest, bound * (bound > wavenumber)))
        return self._transform.along(
            path, spectra, s, self._tolerance, attempt.halvings, self._together, poles
        )

    def _converge(self, wavenumber: float, s: Complexes, poles: Poles, strict: bool) -> Sum:
        """The sums at `s`, with stricter attempts for the points that have not settled."""
        found = self._attempt(_ATTEMPTS[0], wavenumber, s, poles)
        again = ~found.settled(self._tolerance, self._together)
        if strict and not self._fixed:
            # The rounding is only an estimate, and has been seen to fall short by a factor of 1.7.
            # So it gets an empirical margin of 3.
            again |= (3 * found.rounding > self._tolerance * abs(found.values)).any(axis=0)
        for attempt in _ATTEMPTS[1 : 2 if self._plate.length else None]:
            if not again.any():
                break
            for whole, part in zip(
                found, self._attempt(attempt, wavenumber, s[again], poles.pick(again)), strict=True
            ):
                whole[:, again] = part
            again = ~found.settled(self._tolerance, self._together)
        return found
