"""Evaluate the closed form that an analysis names, and measure the results against it."""

from typing import Any

import numpy as np

from spectral.analyses.reference import beams, plates
from spectral.analyses.reference.coverage import require_coverage
from spectral.analyses.reference.fit import SAME, Fit, Link, require
from spectral.analytic import Pulse, Rod
from spectral.analytic.structure import Bounded
from spectral.arrays import Complexes, Floats
from spectral.errors import InputError
from spectral.model import Case, FrequencyResponse, Load, Modes, Probe, TimeResponse
from spectral.model.faults import suggest
from spectral.model.load_cases import loads_of
from spectral.output import Output
from spectral.warning_names import named

NAMES = (*beams.THEORIES, *plates.NAMES)
# A reference's series is carried this much further than the analysis was asked to go.
MARGIN = 100

Compared = FrequencyResponse | TimeResponse | Modes
ProbeLinks = list[list[tuple[Link, Load]]]


def _name(analysis: Compared) -> str:
    given = analysis.reference or ""
    name = given.lower().replace("-", "_").replace(" ", "_")
    if name not in NAMES:
        raise InputError(f'no closed form is called "{given}"{suggest(name, NAMES, len(NAMES))}')
    return name


def _pulse(load: Load) -> Pulse:
    signal = load.signal
    if signal is None or signal.shape is None:
        raise InputError("it needs a signal with a built-in shape")
    require(hasattr(Pulse, signal.shape), f'it takes no signal of shape "{signal.shape}"')
    sizes = (signal.frequency, signal.cycles) if signal.cycles else (signal.duration,)
    pulse: Pulse = getattr(Pulse, signal.shape)(*filter(None, sizes), delay=signal.delay)
    return pulse


def _require_history(link: Link, probe: Probe, load: Load) -> None:
    pulse = _pulse(load)
    link.structure._require_history(pulse)
    shape = load.signal.shape if load.signal else None
    sharpness = probe.derivative + (probe.quantity in ("force", "reaction"))
    unbounded = (shape == "impulse" and sharpness > 0) or (shape == "step" and sharpness > 1)
    require(not unbounded, f"the {probe.quantity} under an ideal {shape} is unbounded")


def _links(case: Case, analysis: Compared, fit: Fit) -> ProbeLinks:
    """For each probe, the loads that reach it."""
    links: ProbeLinks = [[] for _ in case.probes]
    for row, probe in zip(links, case.probes, strict=True):
        for index in loads_of(case, None):
            load = case.loads[index]
            try:
                if link := fit.link(probe, load):
                    link.structure._path(*link.path)
                    if isinstance(analysis, TimeResponse):
                        _require_history(link, probe, load)
                    row.append((link, load))
            except InputError as fault:
                reason = str(fault)[0].lower() + str(fault)[1:].removesuffix(".")
                raise InputError(
                    f'for loads[{index + 1}] and probe "{probe.name}", {reason}'
                ) from None
    return links


def _bounded(fit: Fit) -> list[Bounded[Any]]:
    structures = fit.structures()
    bounded = [
        part
        for part in structures
        if isinstance(part, Bounded) and not (isinstance(part, Rod) and "anechoic" in part.ends)
    ]
    require(len(bounded) == len(structures), "an endless structure has no modes")
    return bounded


def _prepare(case: Case, analysis: Compared) -> tuple[str, ProbeLinks, list[Bounded[Any]]]:
    """The closed form's name, and either the links of a response or the structures with modes."""
    label = next((key for key, known in case.analyses.items() if known is analysis), None)
    place = "reference" if label is None else f"analyses.{label}.reference"
    try:
        name = _name(analysis)
    except InputError as fault:
        raise InputError(f"{place}: {fault}") from None
    fitter = plates.fit_plate if name in plates.NAMES else beams.fit_beam
    try:
        require_coverage(case, analysis)
        if isinstance(analysis, Modes):
            return name, [], _bounded(fitter(case, name, False))
        return name, _links(case, analysis, fitter(case, name, True)), []
    except InputError as fault:
        raise InputError(f'{place}: "{name}" does not fit this model: {fault}.') from None


def check_reference(case: Case, analysis: Compared) -> None:
    """Raise an InputError with the reason if the named closed form does not fit the case."""
    if analysis.reference is not None:
        _prepare(case, analysis)


def _store_response(output: Output, reference: Floats | Complexes) -> None:
    """Store a reference, with each probe's largest difference over the reference's peak."""
    response = output.variables["response"]
    regular = np.isfinite(reference) & np.isfinite(response.values)
    difference = abs(np.where(regular, response.values, 0) - np.where(regular, reference, 0))
    peak = np.max(abs(reference), axis=1, where=regular, initial=0)
    error = difference.max(axis=1) / np.where(peak > 0, peak, 1)
    output.add("reference", reference, response.dims, response.units)
    output.add("reference_error", np.where(regular.any(axis=1), error, np.nan), ("probe",), "1")


def _add_frequency_response(case: Case, links: ProbeLinks, output: Output) -> None:
    frequency = output["frequency"]
    reference = np.zeros((len(links), len(frequency)), dtype=complex)
    for values, probe, row in zip(reference, case.probes, links, strict=True):
        for link, load in row:
            size = link.factor * np.exp(1j * load.phase)
            growth = 1.0 if load.unbalance is None else (2 * np.pi * frequency) ** 2
            values += size * growth * link.structure.receptance(frequency, *link.path)
        values *= (2j * np.pi * frequency) ** probe.derivative
    _store_response(output, reference)


def _add_time_response(case: Case, links: ProbeLinks, output: Output, tolerance: float) -> None:
    time = output["time"]
    reference = np.zeros((len(links), len(time)))
    for values, probe, row in zip(reference, case.probes, links, strict=True):
        error = 0.0
        for link, load in row:
            history = link.structure.response(
                time,
                _pulse(load),
                *link.path,
                derivative=probe.derivative,
                tolerance=tolerance / MARGIN,
            )
            values += link.factor * history.values
            error += abs(link.factor) * history.error
        peak = abs(values).max()
        if error > tolerance * peak > 0:
            output.warnings.append(
                named(
                    "reference_inexact",
                    f'The reference for probe "{probe.name}" converges slowly, and itself holds '
                    f"only to about {error / peak:.1e} of its peak.",
                )
            )
    _store_response(output, reference)


def _add_modes(structures: list[Bounded[Any]], output: Output, below: float | None) -> None:
    found = output.variables["frequency"]
    count = len(found.values)
    # Six more reach past any rigid-body modes, to the first elastic one.
    exact = np.sort(np.concatenate([part.frequencies(count + 7) for part in structures]))
    scale = np.maximum(exact[:count], exact[exact > 0][0])
    output.add("reference", exact[:count], found.dims, "Hz")
    output.add("reference_error", abs(found.values - exact[:count]) / scale, found.dims, "1")
    if below is not None and exact[count] < below * (1 - SAME):
        output.warnings.append(
            named(
                "modes_incomplete",
                f"The closed form has a further mode below {below:g} Hz, at {exact[count]:g} Hz.",
            )
        )


def add_reference(case: Case, analysis: Compared, output: Output) -> None:
    """Add `reference`, `reference_error` and the closed form's name to an analysis's output.

    A probe's error is its largest difference over the reference's peak, or the plain difference
    where the reference is zero throughout. A mode's is relative to its own frequency, and a
    rigid-body mode's to the first elastic one.
    """
    if analysis.reference is None:
        return
    name, links, structures = _prepare(case, analysis)
    if isinstance(analysis, Modes):
        _add_modes(structures, output, analysis.below)
    elif isinstance(analysis, TimeResponse):
        _add_time_response(case, links, output, analysis.tolerance)
    else:
        _add_frequency_response(case, links, output)
    output.attrs["reference"] = name
