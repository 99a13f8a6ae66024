"""The highest frequency that matters to the result of an analysis."""

import numpy as np

from spectral.arrays import Floats
from spectral.model import Case, Signal
from spectral.model.analyses import AnyAnalysis
from spectral.model.load_cases import used_loads
from spectral.model.values import extremes
from spectral.output import LOAD_CASE, Output, field_name

# A history is carried by the band that holds this share of its energy. The rest may be the corners
# of a jump, whose spectrum has no end.
_CARRIED = 0.8
_FIELD_PLACES = 3  # along each axis


def _highest_tone(signal: Signal, duration: float) -> float:
    """The highest frequency (Hz) that a sine, a burst or a sweep reaches in the `duration` (s)."""
    if not (signal.frequencies and signal.duration):
        return signal.frequency or 0.0
    start, stop = signal.frequencies
    share = min(max(duration - signal.delay, 0.0) / signal.duration, 1.0)
    log = signal.spacing == "log"
    return max(start, start * (stop / start) ** share if log else start + (stop - start) * share)


def highest_frequency(
    case: Case, analysis: AnyAnalysis, output: Output | None, floor: float
) -> float:
    """The highest frequency (Hz) that an analysis asks for, finds as a mode, or has in its
    histories.

    With no `output`, only the case is read. A result below `floor` (Hz) may be too low, since the
    histories are then not examined.
    """
    if band := getattr(analysis, "band", None):  # of a random response's loads
        return float(band[1])
    if (frequencies := getattr(analysis, "frequencies", None)) is not None:
        return extremes(frequencies)[1]
    found = output.variables if output else {}
    if "eigenvalue" in found:
        return float(np.fmax.reduce(found["eigenvalue"].values.imag, initial=0.0)) / (2 * np.pi)
    if "frequency" in found:
        return float(np.fmax.reduce(found["frequency"].values, None, initial=0.0))
    if not hasattr(analysis, "duration"):
        return getattr(analysis, "below", None) or 0.0
    # A tone's frequency is known beforehand, and counts even where the samples are too far apart.
    loads = (case.loads[number] for number in used_loads(case, analysis))
    tones = (_highest_tone(load.signal, analysis.duration or 0.0) for load in loads if load.signal)
    top = min(max(tones, default=0.0), getattr(analysis, "max_frequency", None) or np.inf)
    if output is None or len(time := output["time"]) < 2:
        return top
    step = float(time[1] - time[0])
    if min(float(output.attrs.get("bandwidth", np.inf)), 0.5 / step) < floor:
        return top
    return max([top, *(_band_edge(history, step) for history in _histories(output))])


def _histories(output: Output) -> list[Floats]:
    """Each probe's history (time,), or the values (time, …) at a few places of a field,
    in each load case.
    """
    if "response" in output.variables:
        return list(np.reshape(output["response"], (-1, len(output["time"]))))
    field = output.variables[field_name(output)]
    cases = int(LOAD_CASE in field.dims)
    cuts = [
        slice(size // (2 * _FIELD_PLACES), None, size // _FIELD_PLACES + 1)
        for size in field.values.shape[cases + 1 : cases + 3]
    ]
    sampled = np.asarray(field.values[(*[slice(None)] * (cases + 1), *cuts)])
    return [each[..., :3] if each.ndim > 3 else each for each in (sampled if cases else [sampled])]


def _band_edge(history: Floats, step: float) -> float:
    """The frequency (Hz) below which most of the energy of `history` (time, …) lies."""
    power = abs(np.fft.rfft(np.nan_to_num(history), axis=0)) ** 2
    power[0] /= 2  # every other line stands for a negative frequency too
    energy = power.reshape(len(power), -1).sum(axis=1).cumsum()
    return float(np.searchsorted(energy, _CARRIED * energy[-1])) / (len(history) * step)
