"""Numerical inversion of the Laplace transform, to a stated error.

The method is the Fourier series along a Bromwich line, which structural dynamics knows as the
exponential window method (`window.py`). The band widens until the estimated response beyond it
(`truncation.py`) is within the tolerance, less the error that no band removes (`aliasing.py`).
Each point is solved once, and is added straight into the bins of the output's FFT.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.errors import SpectralError
from spectral.transforms.time.aliasing import AliasingEstimate, ErrorFloor
from spectral.transforms.time.continuous import FixedPart
from spectral.transforms.time.peaks import KeptSpectra, PeakSearch, TruePeaks
from spectral.transforms.time.plan import Excitation, InversionPlan
from spectral.transforms.time.signals import Impulse, Waveform
from spectral.transforms.time.truncation import (
    TransferFunction,
    TruncationEstimate,
    look_ahead_limit,
)
from spectral.transforms.time.window import FEWEST_POINTS, GROWTH, BromwichLine, Window, taper
from spectral.work import (
    EXTENDED_LIMIT,
    HIGHEST_LIMIT,
    PEAK_LIMIT,
    PER_OUTPUT_SAMPLE,
    PER_POINT,
    PER_RECORD_SAMPLE,
    USUAL_LIMIT,
)

# If points turn out costlier than planned, the limit on work is still extended for an error that is
# within this multiple of the tolerance.
_NEARLY_MET = 100.0
_USUAL_POINTS = (2**12, 2**21)  # the least and the most, whatever the work
_BLOCK = 2**15  # points solved together
_BLOCK_VALUES = 2**22
_FLOOR_SHARE = 0.3  # of the tolerance. More aliasing calls for the strict window. Empirical.
# An output is set to zero if it is below a multiple of its error: the first if it is rounding
# noise, and the second if its response lies outside the samples. Empirical.
_ZERO_IF_NOISE, _ZERO_IF_ELSEWHERE = 10, 3


@dataclass(frozen=True)
class LinearSystem:
    """What is inverted: a `transfer` function from s (point,) in 1/s to (output, signal, point).

    `look_ahead` is the same function without its warnings, for points far beyond the band.
    The system is not `causal` if it has a loss factor, and is then continued from ω > 0.
    `work()` is the number of operations that a point took in the latest call.
    """

    transfer: TransferFunction
    look_ahead: TransferFunction
    causal: bool
    work: Callable[[], float]


@dataclass(frozen=True)
class Request:
    """`samples` times `step` seconds apart, each within `tolerance` of its output's largest.

    `max_frequency` (Hz) replaces the default bandwidth limit. `true_peaks` asks for those as well.
    From `costly_above` (rad/s) on, the transfer function costs in proportion to the frequency.
    """

    step: float
    samples: int
    tolerance: float
    max_frequency: float | None = None
    true_peaks: bool = False
    costly_above: float = math.inf

    def window(self, strict: bool = False) -> Window:
        """The usual window, or a longer and `strict` one for a response that mostly comes later.

        Aliasing is held to 1/300 of the tolerance, which leaves room for a response that is far
        larger a period later. The gain, by which the window amplifies errors, is what a transfer
        function good to 3e-11 allows. The bounds on it are empirical: a lower gain costs a longer
        period.
        """
        aliasing = min(self.tolerance, 1e-3) / 300 * (1e-4 if strict else 1)
        gain = min(max(3e10 * self.tolerance, 30), 300 if strict else 2000)
        shortest = math.ceil(FEWEST_POINTS * GROWTH**2 + 1) / (self.max_frequency or math.inf)
        return Window.choose(self.step, self.samples, aliasing, gain, shortest)


@dataclass(frozen=True)
class Inversion:
    """The `histories` (output, sample), and each output's absolute `error`. The flags are
    (output,):

    - `limited`: the limit on bandwidth kept it from the tolerance. `unsettled` is then the number
      of its samples that were still changing.
    - `silent`: it cannot be told from zero.
    - `anchored`: with a loss factor its integral diverges, so it is measured from the load's start.
    - `impulsive`: it holds a Dirac impulse, which the samples leave out.

    `accuracy` is the relative accuracy that was asked of the transfer function.
    """

    plan: InversionPlan
    accuracy: float
    histories: Floats
    error: Floats
    limited: Booleans
    unsettled: Integers
    silent: Booleans
    anchored: Booleans
    impulsive: Booleans
    peaks: TruePeaks | None = None

    @property
    def relative_error(self) -> Floats:
        """The error as a share of each output's largest sample: at most 1, and 0 if silent."""
        scale = np.maximum(np.abs(self.histories).max(axis=1), self.error)
        share: Floats = np.where(self.silent, 0, self.error / np.where(scale > 0, scale, 1))
        return share


def invert(
    build: Callable[[float], LinearSystem],
    signals: Sequence[Waveform],
    request: Request,
    progress: Callable[[int, int | None], None] = lambda done, total: None,
) -> Inversion:
    """The response to `signals` of the system that `build` makes for a relative accuracy.

    `progress` is called with the points solved and the size of the band, which may still grow.
    """
    search = _BandSearch(build, signals, request, request.window(), progress)
    result = search.run()
    strict = request.window(strict=True)
    if search.needs(strict):
        search = _BandSearch(build, signals, request, strict, progress)
        result = search.run()
    return replace(result, peaks=search.true_peaks(result)) if request.true_peaks else result


def _usual_limit(window: Window, signals: Sequence[Waveform], work: float) -> int:
    """The most points to solve, at `work` operations each, when the user sets no limit."""
    work += PER_POINT
    usual = min(max(USUAL_LIMIT / work, _USUAL_POINTS[0]), _USUAL_POINTS[1])
    own = max(each.frequency for each in signals) * window.period
    asked = min(max(4 * window.size, 16 * own), HIGHEST_LIMIT / work)
    # A pulse far too short to resolve acts as an impulse, and earns no more work than one.
    return int(max(usual, asked if own < asked else min(asked, 4 * window.size)))


class _BandSearch:
    """The search, in one window, for a band that is wide enough."""

    def __init__(
        self,
        build: Callable[[float], LinearSystem],
        signals: Sequence[Waveform],
        request: Request,
        window: Window,
        progress: Callable[[int, int | None], None],
    ) -> None:
        self._request, self._window, self._progress = request, window, progress
        self._system = system = build(window.accuracy)
        self._signals, self._work = signals, system.work()
        usual = _usual_limit(window, signals, self._work)
        self._most = int((request.max_frequency or 0) * window.period) or usual
        top = look_ahead_limit(
            window, signals, request.tolerance, max(usual, self._most), request.costly_above
        )
        self._excitation = excitation = Excitation(window, signals, system.causal, top)
        # One point more gives the number of outputs, even where none is needed.
        values = system.look_ahead(np.append(excitation.s, window.line(0, 1).s))[..., :-1]
        self._asymptote, self._fixed = excitation.fixed_parts(values, window.times)
        self._outputs = len(values)
        self._aliasing = AliasingEstimate(self._spectra, window, self._outputs, system.causal)
        self._truncation = TruncationEstimate(
            lambda s: system.look_ahead(s)[:, excitation.active],
            window,
            self._asymptote,
            top,
            math.inf if top > request.costly_above else self._work,
        )
        self._kept = KeptSpectra(window, self._outputs)
        self._count, self._aliased, self._nearly_met = 0, False, False

    def needs(self, strict: Window) -> bool:
        """Whether aliasing spoils the result, and a run in the `strict` window is within the limit
        on work.
        """
        return self._aliased and self._affords(self._count * strict.size // self._window.size)

    def _affords(self, count: int) -> bool:
        """Whether `count` points are within the limit, at the work that a point takes by now."""
        usual = _usual_limit(self._window, self._signals, self._work)
        return bool(self._request.max_frequency) or count <= usual

    def _spectra(self, line: BromwichLine) -> Complexes:
        """The outputs' Laplace transforms (output, point), less their asymptotes."""
        excitation = self._excitation
        values = self._system.transfer(line.s)
        spectra = excitation.spectra(self._asymptote, line.s, values, excitation.transforms(line))
        broken = ~np.isfinite(spectra).all(axis=0)
        if broken.any():
            frequency = line.s[broken][0].imag / (2 * np.pi)
            raise SpectralError(
                f"The model could not be solved near {frequency:.6g} Hz, so it has no time "
                "response. Look for a part that can move with neither mass nor stiffness."
            )
        return spectra

    def _counts(self) -> list[int]:
        """The numbers of points to try, in even ratios up to the limit.

        Steps too small to be worth a pass through the records and the output are left out.
        """
        samples = sum(each.size for each in self._excitation.signals)
        overhead = (
            PER_RECORD_SAMPLE * samples + PER_OUTPUT_SAMPLE * self._window.size * self._outputs
        )
        fewest = max(FEWEST_POINTS, overhead / 4 / (self._work + PER_POINT))
        steps = max(2, int(math.log(self._most / fewest) / math.log(GROWTH)))
        return [round(self._most / GROWTH**k) for k in range(steps, -1, -1)]

    def _solve(self, first: int, last: int) -> Iterator[tuple[int, int, Complexes]]:
        """The points from `first` up to `last` in blocks: each one's start, stop and spectra."""
        signals = self._excitation.signals
        block = min(
            max([_BLOCK, *(each.size for each in signals)]),
            max(_BLOCK_VALUES // (self._outputs * max(len(signals), 1)), 256),
        )
        for start in range(first, last, block):
            stop = min(start + block, last)
            spectra = self._spectra(self._window.line(start, stop))
            if self._request.true_peaks:
                self._kept.add(spectra)
            yield start, stop, spectra
            self._progress(stop, last)
        self._work = self._system.work()

    def _widen(self) -> Iterator[tuple[int, Floats]]:
        """Each number of points, with the histories (output, time) that it gives."""
        window = self._window
        whole, done = np.zeros((self._outputs, window.size), complex), 0
        for level, count in enumerate(self._counts()):
            extended = self._nearly_met and count * self._work <= EXTENDED_LIMIT
            if level >= 3 and not (extended or self._affords(count)):
                return
            tapered = whole.copy()
            for start, stop, spectra in self._solve(done, count):
                self._aliasing.note(start, spectra)
                window.fold(whole, start, spectra)
                window.fold(tapered, start, spectra * taper((np.r_[start:stop] + 0.5) / count))
            done = count
            yield count, self._excitation.summed(tapered) + self._fixed.histories

    def run(self) -> Inversion:
        """Widen the band until every output is within the tolerance, or up to the limit."""
        samples, tolerance = self._window.samples, self._request.tolerance
        counts: list[int] = []
        changes: list[Floats] = []
        previous: Floats = np.zeros((self._outputs, samples))
        for count, histories in self._widen():
            change = np.abs(histories[:, :samples] - previous)
            previous = histories[:, :samples]
            counts.append(count)
            changes.append(change.max(axis=1))
            if len(counts) < 3:
                continue
            floor = self._aliasing.floor(histories)
            allowed = tolerance * np.abs(previous).max(axis=1)
            self._truncation.look_further(count, np.maximum(allowed, floor.error))
            truncation = self._truncation.truncation(counts[-3:], changes[-2:])
            left = allowed - floor.error - self._fixed.error
            # Where the floor uses up the tolerance, the band need only match the floor.
            limited = truncation > np.where(left > 0.1 * allowed, left, allowed - left)
            if not limited.any():
                break
            self._nearly_met = bool(np.all((truncation < _NEARLY_MET * allowed)[limited]))
        self._count, self._floor = counts[-1], floor
        self._aliased = bool(np.any((floor.error > _FLOOR_SHARE * allowed) & ~floor.noise))
        unsettled = np.sum(change > allowed[:, None], axis=1)
        return self._result(previous.copy(), truncation, floor, limited, unsettled)

    def true_peaks(self, result: Inversion) -> TruePeaks:
        """The peaks of the `result` of `run`. The band widens for them, but the samples stay."""
        window, kept = self._window, self._kept
        floor = self._floor.error + self._fixed.error
        spurious = self._floor.noise | self._floor.wrapped_round
        fixed = FixedPart(self._asymptote, self._fixed, self._excitation.start)
        wanted = ~(result.silent & spurious) & (window.samples > 1)
        search = PeakSearch(window, self._truncation, fixed, floor, wanted, self._request.tolerance)
        search.update(kept)
        endless = self._truncation.endless
        while (search.open & ~endless & ~result.limited).any():
            count = round(kept.count * GROWTH)
            if count > min(kept.room, self._peak_limit()):
                break
            for _ in self._solve(kept.count, count):
                pass
            self._truncation.look_further(count, np.full(self._outputs, np.inf))
            search.update(kept)
        ideal = any(isinstance(each, Impulse) for each in self._excitation.signals)
        unbounded = search.open & (endless | search.growing) & ideal
        return search.finish(result.histories, result.error, result.silent, unbounded, kept.count)

    def _peak_limit(self) -> float:
        """The most points that the peaks may ask for."""
        if self._request.max_frequency:
            return self._most
        modest = max(PEAK_LIMIT / (self._work + PER_POINT), GROWTH**2 * self._count + 1)
        return min(modest, _usual_limit(self._window, self._signals, self._work))

    def _result(
        self,
        histories: Floats,
        truncation: Floats,
        floor: ErrorFloor,
        limited: Booleans,
        unsettled: Integers,
    ) -> Inversion:
        """The `histories` with their total error. Those that are lost in it are set to zero."""
        peak = np.abs(histories).max(axis=1)
        error = truncation + floor.error + self._fixed.error
        elsewhere = floor.wrapped_round | floor.missed
        margin = np.where(floor.noise, _ZERO_IF_NOISE, _ZERO_IF_ELSEWHERE * elsewhere)
        silent = (peak < error * margin) & ~limited
        histories[silent] = 0
        impulses = [isinstance(each, Impulse) for each in self._excitation.signals]
        return Inversion(
            InversionPlan(self._excitation, self._count),
            self._window.accuracy,
            histories,
            error + peak * silent,
            limited,
            unsettled,
            silent,
            self._fixed.anchored & ~silent,
            np.count_nonzero(self._asymptote.constant * impulses, axis=1) > 0,
        )
