"""The ground's own motion, which turns a stored relative response into an absolute one and back."""

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.io.load_cases import acting_loads
from spectral.model import Case, Load, Probe
from spectral.model.relative_motion import reads_translation
from spectral.output import Output

# The largest error of a converted history, over its peak. It is about the width of a drawn line.
_ALLOWED_ERROR = 0.02


def shaking(case: Case, output: Output, probe: Probe) -> list[Load]:
    """The ground accelerations by which a probe's absolute and relative motions differ."""
    along = [load for load in acting_loads(case, output) if load.ground == probe.dof]
    return along if reads_translation(probe) and probe.dof else []


def other_motion(case: Case, output: Output, index: int) -> Floats | Complexes | None:
    """The absolute response (sample,) of a relative probe, or the relative one of an absolute one.

    It is None for a filtered probe, and for a history that is no acceleration or whose error would
    show in the result.
    """
    probe, own = case.probes[index], np.asarray(output["response"][index])
    loads, sign = shaking(case, output, probe), -1 if probe.absolute else 1
    if probe.low_pass:
        return None
    if output.type == "frequency_response":
        s = 2j * np.pi * np.asarray(output["frequency"])
        ground = sum(load.amplitude * np.exp(1j * load.phase) for load in loads)
        with np.errstate(divide="ignore", invalid="ignore"):
            steady = own + sign * ground / s ** (2 - probe.derivative)
        return np.where(np.isfinite(steady), steady, np.nan)
    if probe.quantity != "acceleration":
        return None
    from spectral.analyses.transfers.history_inputs import waveform_of  # which brings in Numba

    time, history = np.asarray(output["time"]), own.copy()
    for load in loads:
        if load.signal and (waveform := waveform_of(load.signal)):
            begun = time >= waveform.delay
            history[begun] += sign * load.amplitude * waveform.values(time[begun] - waveform.delay)
    error = output["error_estimate"][index] * abs(own).max()
    return history if error <= _ALLOWED_ERROR * abs(history).max() else None
