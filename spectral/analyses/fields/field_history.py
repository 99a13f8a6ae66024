"""A field through time, by the inversion of `transforms/time`, one block of places at a time.

A few pilot places, where the field is strongest, get the full search of a time response, with its
estimates of truncation and aliasing. That settles the window and the least band. Each block then
widens the band until all of its own samples hold.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spectral.analyses.fields.field_places import ROOM, Places, Reader, blocks
from spectral.analyses.transfers.history_inputs import sample_times
from spectral.arrays import Complexes, Floats, Integers
from spectral.context import Context
from spectral.errors import SpectralError
from spectral.forecast import open_ended
from spectral.model import WaveField
from spectral.output import Output
from spectral.transforms.time.laplace import Inversion, LinearSystem, Request, invert
from spectral.transforms.time.signals import Waveform
from spectral.transforms.time.window import GROWTH, taper
from spectral.warning_names import named
from spectral.work import FIELD_LIMIT

# Pilot places are sought at so many frequencies, to this accuracy, in blocks of this size.
_PILOT_FREQUENCIES, _PILOT_ACCURACY, _PILOT_BLOCK = 5, 1e-2, 16_384
# A field may take so many times the work that a time response allows itself.
_EFFORT = 4.0
# The blocks may widen the pilot places' band by this factor, whatever work that takes.
_LEAST_WIDENING = 2.3
# The changes from band to band are summed as a geometric series. These bounds on its ratio, and
# the margins on that sum and on the aliasing, are empirical.
_DECLINE, _SERIES_MARGIN, _ALIASING_MARGIN = (0.4, 0.85), 1.5, 3


class _Histories(NamedTuple):
    """`values` (place, sample) and their largest `error`, from so many `points`."""

    values: Floats
    error: float
    points: int
    anchored: bool


def add_history(
    output: Output,
    places: Places,
    waveforms: Sequence[Waveform],
    analysis: WaveField,
    context: Context,
    costly_above: float,
) -> None:
    """Store the field from rest, with one waveform for each group of loads. `costly_above` is as in
    `Request`."""
    assert analysis.duration and analysis.step  # the case has been checked
    times, tolerance = sample_times(analysis.duration, analysis.step), analysis.tolerance
    pilot, work = _pilot_histories(
        places,
        waveforms,
        Request(analysis.step, len(times), tolerance, costly_above=costly_above),
        context,
    )
    plan, window = pilot.plan, pilot.plan.excitation.window
    limited = bool(pilot.limited.any())
    # A wider band would not help where the pilot places met its limit, or heard only noise.
    no_gain = limited or pilot.silent.all()
    most = 0 if no_gain else max(_LEAST_WIDENING * plan.count, FIELD_LIMIT / work)
    floor, highest = float(pilot.error.max()), float(abs(pilot.histories).max())

    storage = context.allocate((len(times), *places.shape), float)
    peak, error, count, anchored = np.zeros(len(times)), floor, 0, False
    size = max(window.size, len(waveforms) * len(plan.excitation.s))
    parts = list(blocks(places, ROOM // size, storage))
    for done, block in enumerate(parts, 1):
        reader = places.reader(block.numbers.ravel(), pilot.accuracy)
        for found in _widening(reader, block.numbers.size, len(waveforms), pilot):
            sizes = abs(found.values).max(axis=0)
            allowed = max(tolerance * max(highest, peak.max(), sizes.max()), floor)
            if found.error <= allowed or found.points * GROWTH > most:
                break
        block.store(storage, slice(None), found.values)
        peak, error = np.maximum(peak, sizes), max(error, found.error)
        count, anchored = max(count, found.points), anchored or found.anchored
        context.progress(done, len(parts))

    share = error / max(peak.max(), error) if error else 0.0
    output.add_axis("time", times, "s")
    output.add(places.name, storage, ("time", *places.dims), places.units)
    output.add("peak", peak, ("time",), places.peak_unit)
    output.add("error_estimate", share, (), "1")
    output.attrs.update(bandwidth=count / window.period, sigma=window.sigma)
    output.warnings += _warnings(output, error, limited, anchored)


def _pilot_places(places: Places, request: Request) -> tuple[Integers, float]:
    """The places at which each group of loads moves the field most, at a few frequencies across the
    band. Also the operations that the whole field takes at one s.
    """
    duration = request.step * max(request.samples - 1, 1)
    s = 3 / duration + 1j * np.geomspace(1 / duration, np.pi / request.step, _PILOT_FREQUENCIES)
    strongest, sizes, work = [], [], 0.0
    for block in blocks(places, _PILOT_BLOCK):
        numbers = block.numbers.ravel()
        reader = places.reader(numbers, _PILOT_ACCURACY)
        values = np.nan_to_num(abs(reader.solve(s)[0])).reshape(len(numbers), -1)
        strongest.append(numbers[values.argmax(axis=0)])
        sizes.append(values.max(axis=0))
        work += reader.work(s[-1])
    best = np.argmax(sizes, axis=0)
    return np.unique(np.array(strongest)[best, np.arange(len(best))]), work


def _pilot_histories(
    places: Places, waveforms: Sequence[Waveform], request: Request, context: Context
) -> tuple[Inversion, float]:
    """The pilot places' histories, within a bandwidth limit that the whole field can afford."""
    context.progress(0, None)
    numbers, work = _pilot_places(places, request)

    def build(accuracy: float) -> LinearSystem:
        reader = places.reader(numbers, accuracy)

        def transfer(s: Complexes) -> Complexes:
            return reader.solve(s)[0]

        return LinearSystem(transfer, transfer, not places.hysteretic, lambda: work / _EFFORT)

    return invert(build, waveforms, request, open_ended(context)), work


def _widening(reader: Reader, places: int, groups: int, pilot: Inversion) -> Iterator[_Histories]:
    """Histories from the band of the `pilot` places, and then from ever wider ones."""
    plan, excitation, window = pilot.plan, pilot.plan.excitation, pilot.plan.excitation.window
    far = (
        reader.solve(excitation.s)[0]
        if len(excitation.s)
        else np.zeros((places, groups, 0), complex)
    )
    asymptote, fixed = excitation.fixed_parts(far, window.times[: window.samples])
    del far
    step = max(1, ROOM // (2 * places * groups))
    whole, previous = np.zeros((places, window.size), complex), fixed.histories
    done, change, excess_error, level = 0, 0.0, 0.0, -2
    while True:
        count = math.ceil(plan.count * GROWTH**level)
        tapered = whole.copy()
        for start in range(done, count, step):
            line = window.line(start, min(start + step, count))
            (values, solver_error), signals = reader.solve(line.s), excitation.transforms(line)
            spectra = excitation.spectra(asymptote, line.s, values, signals)
            # The window allows for the accuracy that was asked for. Any worse error adds to that.
            excess = np.maximum(solver_error - pilot.accuracy * abs(values).max(axis=(0, 1)), 0)
            excess_error += (
                2 * window.gain / window.period * float(excess @ abs(signals).sum(axis=0))
            )
            if not np.isfinite(spectra).all():
                raise SpectralError(
                    f"The field has no value near |s| = {abs(line.s[0]):.3g} rad/s."
                )
            window.fold(whole, start, spectra)
            spectra *= taper((start + np.arange(line.count) + 0.5) / count)
            window.fold(tapered, start, spectra)
        later = excitation.summed(tapered)
        histories = later[:, : window.samples] + fixed.histories
        change, before = float(abs(histories - previous).max()), change
        if level >= 0:
            decline = float(np.clip(change / (before or 1.0), *_DECLINE))
            aliased = _ALIASING_MARGIN * math.exp(-window.decay) * abs(later).max()
            truncation = _SERIES_MARGIN * change * decline / (1 - decline)
            error = truncation + aliased + excess_error + fixed.error.max()
            yield _Histories(histories, float(error), count, bool(fixed.anchored.any()))
        previous, done, level = histories, count, level + 1


def _warnings(output: Output, error: float, limited: bool, anchored: bool) -> Iterator[str]:
    """What the user should know of a field whose absolute `error` is as given."""
    share, tolerance = float(output["error_estimate"]), float(output.attrs["tolerance"])
    if not output["peak"].any():
        yield named("zero_response", "Nothing moves at the field's places within the duration.")
    elif share == 1 and not limited:
        yield named(
            "zero_response",
            f"Within the duration the field cannot be told from its error, about {error:.1g} "
            f"{output.variables['peak'].units}.",
        )
    elif share > tolerance:
        yield named(
            "band_limited",
            f"The tolerance {tolerance:g} was not met within the bandwidth limit. The field is "
            f"band-limited to {output.attrs['bandwidth']:.4g} Hz, with an estimated error of "
            f"{share:.2g} of its peak. Use a smoother signal, some damping or fewer places.",
        )
    if anchored:
        yield named(
            "loss_factor_offset",
            "With a loss factor, the field of a structure that is free or stays loaded has no "
            "Fourier integral, so each load's response is measured from its value when that load "
            "starts.",
        )
