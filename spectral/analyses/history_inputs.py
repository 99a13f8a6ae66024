"""The sample times and the signals of an analysis in time."""

import math

import numpy as np

from spectral.arrays import Floats
from spectral.errors import InputError
from spectral.model import Case, Signal
from spectral.transforms.time import signals, sinusoids
from spectral.transforms.time.polyline import polyline
from spectral.transforms.time.signals import Waveform

_ROUNDING = 1e-3  # of a step, by which the last sample may pass the duration


def sample_times(duration: float, step: float) -> Floats:
    """0, step, …, duration (s), which keeps its last sample when both are rounded decimals."""
    return step * np.arange(math.floor(duration / step * (1 + 1e-9) + _ROUNDING) + 1.0)


def _waveform(signal: Signal) -> Waveform | None:
    """A signal of the model as a waveform, or None for a record of zeros."""
    if signal.record is not None:
        return polyline(signal.record.time, signal.record.values, signal.delay)
    if signal.frequencies and signal.duration:
        log = signal.spacing == "log"
        return sinusoids.swept_sine(*signal.frequencies, signal.duration, log, signal.delay)
    if signal.frequency and signal.shape == "sine":
        return sinusoids.sine(signal.frequency, signal.cycles, signal.delay)
    if signal.frequency and signal.cycles:
        return signals.tone_burst(signal.frequency, signal.cycles, signal.delay)
    if signal.duration:
        shape = signals.hann if signal.shape == "hann" else signals.half_sine
        return shape(signal.duration, signal.delay)
    if signal.shape is None:
        raise InputError(f'The record "{signal.file}" has not been read.')
    return (signals.Step if signal.shape == "step" else signals.Impulse)(signal.delay)


def signal_groups(case: Case) -> tuple[list[list[int]], list[Waveform]]:
    """The load numbers that share each distinct signal, and those signals."""
    loads: dict[tuple[object, ...], list[int]] = {}
    waveforms: dict[tuple[object, ...], Waveform] = {}
    for index, load in enumerate(case.loads):
        signal = load.signal
        if signal is None:
            raise InputError(f"loads[{index + 1}].signal is missing: a time response needs it.")
        sizes = (signal.delay, signal.duration, signal.frequency, signal.cycles)
        key = (signal.shape, id(signal.record), signal.frequencies, signal.spacing, *sizes)
        if waveform := waveforms.get(key) or _waveform(signal):
            waveforms[key] = waveform
            loads.setdefault(key, []).append(index)
    if not loads:
        raise InputError("No load acts: every record holds only zeros.")
    return list(loads.values()), list(waveforms.values())
