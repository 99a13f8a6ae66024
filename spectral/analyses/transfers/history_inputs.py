"""The sample times and the signals of an analysis in time."""

import math
from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from spectral.arrays import Floats
from spectral.errors import InputError
from spectral.model import Case, Signal
from spectral.model.analyses import LoadedAnalysis
from spectral.model.load_cases import load_case_groups
from spectral.transforms.time import signals, sinusoids
from spectral.transforms.time.polyline import polyline
from spectral.transforms.time.signals import Waveform

_ROUNDING = 1e-3  # of a step, by which the last sample may pass the duration


def sample_times(duration: float, step: float) -> Floats:
    """0, step, …, duration (s), which keeps its last sample when both are rounded decimals."""
    return step * np.arange(math.floor(duration / step * (1 + 1e-9) + _ROUNDING) + 1.0)


def waveform_of(signal: Signal) -> Waveform | None:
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


class SignalGroups(NamedTuple):
    """An analysis's distinct `waveforms`, and its loads in `groups`. Each group is (index of the
    load case, index of the waveform, numbers of the loads).
    """

    waveforms: list[Waveform]
    groups: list[tuple[int, int, list[int]]]


def signal_groups(case: Case, analysis: LoadedAnalysis) -> SignalGroups:
    """An analysis's loads by their signals. The entries of `initial` are numbered after the
    loads."""
    keys: dict[Hashable, int | None] = {}
    waveforms: list[Waveform] = []
    groups: dict[tuple[int, int], list[int]] = defaultdict(list)
    starts = range(len(case.loads), len(case.loads) + len(case.initial))
    for load_case, numbers in enumerate(load_case_groups(case, analysis)):
        for number in (*numbers, *starts):
            signal = _signal(case, number)
            key = tuple(id(value) if name == "record" else value for name, value in signal)
            if key not in keys:
                waveform = waveform_of(signal)
                keys[key] = len(waveforms) if waveform else None
                waveforms += [waveform] if waveform else []
            if (place := keys[key]) is not None:
                groups[load_case, place].append(number)
    if not groups:
        raise InputError("No load acts: every record holds only zeros.")
    return SignalGroups(waveforms, [(*key, numbers) for key, numbers in groups.items()])


def _signal(case: Case, number: int) -> Signal:
    """The signal that multiplies a load's transfer function. A moving force has an impulse, since
    its transfer function holds its history already.
    """
    if number >= len(case.loads):
        return Signal(shape="step" if case.initial[number - len(case.loads)].release else "impulse")
    load = case.loads[number]
    if load.path:
        return Signal(shape="impulse", delay=load.signal.delay if load.signal else 0.0)
    if load.signal is None:
        raise InputError(f"loads[{number + 1}].signal is missing: a time response needs it.")
    return load.signal
