"""Histories of the probes, from rest or from an initial state."""

from dataclasses import replace

import numpy as np

from spectral.analyses.responses.history_warnings import peak_warnings, sample_warnings
from spectral.analyses.responses.load_case_axis import add_by_case, add_probes
from spectral.analyses.structure import loaded_structure
from spectral.analyses.transfers.history_inputs import SignalGroups, sample_times, signal_groups
from spectral.analyses.transfers.transfer import Transfer
from spectral.arrays import Complexes
from spectral.context import Context, ReductionBudget
from spectral.errors import InputError
from spectral.forecast import open_ended
from spectral.model import Case, TimeResponse
from spectral.model.load_cases import load_case_names, used_loads
from spectral.output import Output
from spectral.transforms.time.laplace import LinearSystem, Request, invert


def as_system(transfer: Transfer, signals: SignalGroups, cases: int) -> LinearSystem:
    """A transfer function as the inversion takes it, with an output for each load case and
    probe."""

    def by_signal(s: Complexes) -> Complexes:
        values = transfer(s)
        if cases == 1:
            return values
        spread = np.zeros((cases, len(values), len(signals.waveforms), len(s)), dtype=complex)
        for group, (load_case, signal, _) in enumerate(signals.groups):
            spread[load_case, :, signal] = values[:, group]
        return spread.reshape(-1, *spread.shape[2:])

    def without_warnings(s: Complexes) -> Complexes:
        earlier = len(transfer.warnings)
        values = by_signal(s)
        del transfer.warnings[earlier:]
        return values

    return LinearSystem(by_signal, without_warnings, not transfer.hysteretic, lambda: transfer.work)


def time_response(case: Case, analysis: TimeResponse, context: Context) -> Output:
    """The response of every probe, at the sample times, and its true peak.

    `error_estimate` is a share of the largest sample, and `true_peak_error` one of the true peak.
    """
    times = sample_times(analysis.duration, analysis.step)
    if analysis.max_frequency and analysis.max_frequency * max(times[-1], analysis.step) < 1:
        raise InputError(
            f"max_frequency: {analysis.max_frequency:g} Hz is less than one cycle in the duration."
        )
    signals, cases = signal_groups(case, analysis), len(load_case_names(analysis))
    structure = loaded_structure(case, [numbers for _, _, numbers in signals.groups])
    transfers: list[Transfer] = []

    def build(accuracy: float) -> LinearSystem:
        # The histories' estimate allows for an error of this accuracy in every value.
        within = replace(context.quiet(), reduction=ReductionBudget(accuracy, piecemeal=True))
        transfer = structure.transfer(within, accuracy, analysis.wavenumbers)
        transfers.append(transfer)
        return as_system(transfer, signals, cases)

    request = Request(
        analysis.step,
        len(times),
        analysis.tolerance,
        analysis.max_frequency,
        true_peaks=True,
        costly_above=structure.costly_above,
    )
    result = invert(build, signals.waveforms, request, open_ended(context))
    loads = (case.loads[number] for number in used_loads(case, analysis))
    if not any(load.path or (load.signal and load.signal.shape == "impulse") for load in loads):
        # An initial velocity is solved as an impulse, whose spike is no part of the history.
        result = replace(result, impulsive=result.impulsive & False)
    peaks, window = result.peaks, result.plan.excitation.window
    assert peaks
    points = max(result.plan.count, peaks.count)

    output = Output("time_response")
    output.add_axis("time", times, "s")
    unit = add_probes(output, case)
    for name, values, units in (
        ("response", result.histories, unit),
        ("error_estimate", result.relative_error, "1"),
        ("true_peak", np.abs(peaks.value), unit),
        ("true_peak_sign", np.sign(peaks.value) + 0.0, "1"),
        ("true_peak_time", peaks.time, "s"),
        ("true_peak_error", peaks.relative_error, "1"),
    ):
        by_case = values.reshape(cases, len(case.probes), *values.shape[1:])
        add_by_case(output, analysis, name, by_case, ("probe", "time")[: values.ndim], units)
    output.attrs.update(
        tolerance=analysis.tolerance,
        bandwidth=points / window.period,
        points=points,
        sigma=window.sigma,
        period=window.period,
    )
    output.warnings += transfers[-1].warnings
    probes = [
        probe.model_copy(update={"name": f'{probe.name}" under "{name}'}) if name else probe
        for name in load_case_names(analysis)
        for probe in case.probes
    ]
    output.warnings += sample_warnings(probes, analysis, result, peaks)
    output.warnings += peak_warnings(probes, analysis, result, peaks)
    return output
