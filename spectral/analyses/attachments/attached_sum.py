"""The response of a plate with all that is fixed to it, to a tolerance."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spectral.analyses.attachments.coupling import Blocks, couple
from spectral.analyses.attachments.footprints import finest_wavenumber
from spectral.analyses.attachments.sides import FrameSide, PlateSide
from spectral.analyses.transfers.fading import FadingFloor
from spectral.analyses.transfers.load_groups import ground_motions
from spectral.arrays import Booleans, Complexes, Floats
from spectral.assembly.plate.panels import WavenumberBound
from spectral.context import Context
from spectral.model import Case, Probe
from spectral.model.attachments import Site, on_plate, sites_of
from spectral.transforms.wavenumber.sums import BLOCK, Sum

# The plate's sums are asked for these shares of the tolerance in turn, though never for less than
# the last figure. Joining the sides may magnify their errors.
_SHARES, _FINEST = (0.05, 1e-4, 1e-8), 1e-13
# Where either side resonates, the whole is interpolated from s × (1 + each offset × a spacing).
# The weights are Lagrange's, and the errors those of leaving out the first or the last point.
_SPACINGS = (4e-3, 6e-4, 1e-4)
_OFFSETS = np.array([-4.0, -3.0, -2.0, -1.0, 1.0, 2.0, 3.0, 4.0])
_WEIGHTS = np.array([-1.0, 8.0, -28.0, 56.0, 56.0, -28.0, 8.0, -1.0]) / 70
_LEFT_OUT = _WEIGHTS * _OFFSETS / 4
# An interpolation with a larger relative error may span a resonance of the whole.
_SMOOTH = 1e-4
# A history allows for errors that its window amplifies at least this many times. That of a
# footprint's rule is smooth in s, like a slight change of the model, and is not amplified.
_LEAST_GAIN = 30.0


class AttachedSum:
    """As `PlateSum`, for `probes` on the plate or on its frame, whose time derivatives are not
    taken. The `groups` of load numbers may act on either, or shake both."""

    def __init__(
        self,
        case: Case,
        groups: list[list[int]],
        probes: Sequence[Probe],
        tolerance: float,
        context: Context,
        together: bool = False,
    ) -> None:
        assert case.plate is not None
        self._case, self._groups, self._endless = case, groups, case.plate.length is None
        self._tolerance, self._together = tolerance, together
        sites = sites_of(case)
        self._sites = len(sites)
        self._on_plate = list(filter(on_plate, probes))
        self._rows = _rows_of(probes, sites, case.plate.width)
        self._accuracies = list(dict.fromkeys(max(a * tolerance, _FINEST) for a in _SHARES))
        self._ground = ground_motions(case, groups, probes)
        self._plates: dict[float, PlateSide] = {}
        self._floor = FadingFloor()
        bound = WavenumberBound(case, case.plate)
        self._resolved_below = bound.lowest_frequency(finest_wavenumber(sites))
        plate = self._plate(self._accuracies[0])
        self.hysteretic, self.damped = plate.hysteretic, plate.damped
        # Masses and springs alone have no resonance of their own.
        self._may_resonate = bool(sites) and bool(case.nodes or not plate.damped)
        self._frame = None
        #: The frame's warnings of free motions.
        self.warnings: list[str] = []
        if sites:
            exact = replace(context.quiet(), reduction=None)
            self._frame = FrameSide(case, groups, probes, self._accuracies[0], exact)
            self.hysteretic |= self._frame.transfer.hysteretic
            self.damped |= not self._frame.transfer.conservative
            self.warnings = self._frame.warnings

    def _plate(self, accuracy: float) -> PlateSide:
        if accuracy not in self._plates:
            self._plates[accuracy] = PlateSide(
                self._case, self._groups, self._on_plate, accuracy, self._together
            )
        return self._plates[accuracy]

    def work(self, s: complex) -> float:
        """Operations for one value near `s`."""
        frame = self._frame.transfer.work if self._frame else 0.0
        return self._plate(self._accuracies[0]).work(s) + frame

    def __call__(self, s: Complexes, context: Context, strict: bool = False) -> Sum:
        """Values and errors (probe, group, point) at `s` (point,). NaN where singular.

        If `strict`, a value that rounding keeps from the tolerance gets slower further tries.
        """
        size = (len(self._rows) + 2 * self._sites) * (len(self._groups) + 2 * self._sites)
        pieces = np.array_split(s, 1 + len(s) * size // (2 * BLOCK))
        return _as_sum([self._converged(piece, context, strict) for piece in pieces])

    def at_once(self, s: Complexes, context: Context) -> Sum:
        """The values and errors of `__call__` from its first try, whose errors may miss the
        tolerance."""
        return _as_sum([self._joined(s, self._accuracies[0], context, strict=False, judged=True)])

    def _joined(
        self, s: Complexes, accuracy: float, context: Context, strict: bool, judged: bool = False
    ) -> Blocks:
        """Solve both sides, the plate to this `accuracy`, and couple them."""
        for_history = not (strict or judged or self._together)
        plate = self._plate(accuracy)(s, context, strict, _LEAST_GAIN if for_history else 1.0)
        if self._frame is None:
            return plate
        frame = self._frame(s, judged=judged or strict or not s.real.all())
        with np.errstate(invalid="ignore", over="ignore"):  # singular points carry NaN
            values, errors = couple(plate, frame, self._sites)
        return Blocks(values[:, self._rows], errors[:, :, self._rows])

    def _share(self, s: Complexes, found: Blocks) -> Floats:
        """Each error (2, point, probe, group) as a share of what the tolerance applies to."""
        size = abs(found.values)
        size = size.max(axis=1, keepdims=True) if self._together else size
        with np.errstate(divide="ignore", invalid="ignore"):
            if self._ground.any():  # which may all but cancel the relative motion
                size = np.fmin(size, abs(found.values + self._ground / s[:, None, None] ** 2))
            return np.where(found.errors == 0, 0.0, found.errors / size)

    def _missed(self, s: Complexes, found: Blocks, by_rounding: bool) -> Booleans:
        """The points (point,) that miss the tolerance by their sampling, or `by_rounding` too."""
        sampling, rounding = self._share(s, found)
        missed = sampling + rounding > self._tolerance
        # With a modal ratio, a steady value rests on one at a complex s, which must keep its
        # digits.
        floor = self._floor(s) * ((s.imag == 0) | (not by_rounding))
        missed &= found.errors.sum(axis=0) > self._tolerance * np.moveaxis(floor, 2, 0)
        return np.asarray((missed & (by_rounding | (sampling > rounding))).any(axis=(1, 2)))

    def _converged(self, s: Complexes, context: Context, strict: bool) -> Blocks:
        """`_joined`, with finer sums and then interpolation where the tolerance is missed."""
        found = self._joined(s, self._accuracies[0], context, strict)
        values, sampling, rounding = _as_sum([found])
        self._floor.note(s, values, sampling + rounding)
        # A history looks far beyond its band, where finer rules take minutes and settle nothing.
        worthwhile = strict | (abs(s) < self._resolved_below)
        for accuracy in self._accuracies[1:]:
            if len(at := np.flatnonzero(self._missed(s, found, strict) & worthwhile)):
                again = self._joined(s[at], accuracy, context.quiet(), strict)
                found.values[at], found.errors[:, at] = again
        for spacing in _SPACINGS if self._may_resonate else ():
            poor = self._missed(s, found, True) | np.isnan(found.values).any(axis=(1, 2))
            if len(at := np.flatnonzero(poor & (s.real < _SPACINGS[-1] * s.imag))):
                near = self._interpolated(s[at], spacing, context.quiet())
                better = ~(found.errors[:, at].sum(axis=0) <= near.errors.sum(axis=0))
                better &= self._share(s[at], near).sum(axis=0) < _SMOOTH
                found.values[at] = np.where(better, near.values, found.values[at])
                found.errors[:, at] = np.where(better, near.errors, found.errors[:, at])
        return found

    def _interpolated(self, s: Complexes, spacing: float, context: Context) -> Blocks:
        """The values from those at nearby frequencies. Each side is unbounded at its own undamped
        resonances and loses digits beside them, while the whole is smooth there."""
        around = np.outer(1 + spacing * _OFFSETS, s)
        values, errors = self._joined(
            around.ravel(), self._accuracies[:2][-1], context, strict=True
        )
        values = values.reshape(*around.shape, *values.shape[1:])
        errors = np.tensordot(abs(_WEIGHTS), errors.reshape(2, *values.shape), (0, 1))
        errors[1] += abs(np.tensordot(_LEFT_OUT, values, 1))
        return Blocks(np.tensordot(_WEIGHTS, values, 1), errors)


def _as_sum(parts: Sequence[Blocks]) -> Sum:
    values = np.concatenate([part.values for part in parts])
    errors = np.concatenate([part.errors for part in parts], axis=1)
    return Sum(np.moveaxis(values, 0, 2), *np.moveaxis(errors, 1, 3))


def _rows_of(probes: Sequence[Probe], sites: Sequence[Site], width: float) -> list[int]:
    """Where `couple` gives each probe. A site's own deflection is read as such, which keeps its
    digits however stiff a post is."""
    order = np.argsort([not on_plate(probe) for probe in probes], kind="stable")
    rows: list[int] = np.argsort(order).tolist()
    places = np.array([probe.point or (np.nan, np.nan) for probe in probes]).reshape(-1, 2)
    for number, site in enumerate(sites):
        for index in np.flatnonzero(np.isclose(places, site.point).all(axis=1)).tolist():
            probe = probes[index]
            if probe.point and not probe.component and site.matches(Site(probe.point), width):
                rows[index] = len(probes) + number
    return rows
