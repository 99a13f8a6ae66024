"""A response as one curve with its physical meaning: what is measured, exported and compared."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import tau
from typing import Any, Literal, NamedTuple

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.errors import InputError
from spectral.io.labels import probe_units, select, si_point_label, sweep_points
from spectral.io.load_cases import acting_loads, each_load_case, load_case_of
from spectral.io.node_numbers import FunctionEnd, end_of, node_numbers
from spectral.model.case import Case, at_parameters
from spectral.model.load_cases import loads_of
from spectral.model.loads import Load, amplitude_of
from spectral.model.relative_motion import is_relative, reads_translation
from spectral.output import LOAD_CASE, PARAMETER_PREFIX, Output

Domain = Literal["frequency", "time"]
#: The physical quantity that each SI unit measures.
KINDS = {
    "m": "displacement",
    "m/s": "velocity",
    "m/s^2": "acceleration",
    "N": "force",
    "N m": "moment",
    "N m^2": "bimoment",
    "rad/m": "rate of twist",
    "N m/m": "moment per width",
    "Pa": "stress",
    "W": "power",
    "1": "strain",
    "rad": "rotation",
    "rad/s": "angular velocity",
    "rad/s^2": "angular acceleration",
}
#: The units that a measured ratio may have as its denominator.
INPUTS = ("N", "N m", "m/s^2", "m/s")
#: The SI units of a motion and of its first and second derivatives in time.
TRANSLATION_UNITS, ROTATION_UNITS = ("m", "m/s", "m/s^2"), ("rad", "rad/s", "rad/s^2")
_NOWHERE = FunctionEnd()


@dataclass(frozen=True, eq=False)
class Curve:
    """`values` (shape (n,)) at `abscissa` (Hz or s), in the SI `unit` divided by `per`.

    `per` is the unit of the input that a frequency response is divided by, or "" for none.
    Real values in the frequency domain are magnitudes alone. `relative` says whether a motion is
    measured from a moving ground, if that is known.
    """

    label: str
    domain: Domain
    abscissa: Floats
    values: Floats | Complexes
    unit: str
    per: str = ""
    response: FunctionEnd = _NOWHERE
    reference: FunctionEnd = _NOWHERE
    relative: bool | None = None

    @property
    def kind(self) -> str:
        """The physical quantity, such as "velocity"."""
        return KINDS.get(self.unit, self.unit)


class Input(NamedTuple):
    """The one `load` of a load case, with its sign and its phase in its `amplitude`."""

    load: Load
    amplitude: complex
    unit: str


def motion_units(unit: str) -> tuple[str, ...]:
    """The units of a motion and its two derivatives, among which is `unit`. Empty for no motion."""
    return next((units for units in (TRANSLATION_UNITS, ROTATION_UNITS) if unit in units), ())


def derivative_order(given: str, wanted: str) -> int | None:
    """How often a motion in the unit `given` is differentiated in time to be in `wanted`.

    It is negative for integration, 0 for any two equal units, and None for unrelated ones.
    """
    units = motion_units(given) or (given,)
    return units.index(wanted) - units.index(given) if wanted in units else None


def single_input(case: Case, load_case: str | None = None) -> Input | None:
    """The load of a load case, if it has only one and a response can be divided by that.

    It is a force or a moment at one place, or a motion of the ground or of a support.
    """
    loads = [case.loads[number] for number in loads_of(case, load_case)]
    if len(loads) != 1:
        return None
    (load,) = loads
    if (
        load.gravity
        or not (motion_units(load.unit) or load.unit in INPUTS)
        or not amplitude_of(load)
    ):
        return None
    turn = cmath.exp(1j * load.phase) if load.phase else 1
    return Input(load, amplitude_of(load) * turn, load.unit)


def input_for(case: Case, output: Output, unit: str) -> Input | None:
    """What a probe in `unit` is divided by to be an FRF. A power is not linear in the load."""
    linear = output.type == "frequency_response" and unit != "W"
    return single_input(case, load_case_of(output)) if linear else None


def is_transmissibility(unit: str, per: str, relative: bool | None) -> bool:
    """Whether a ratio is that of an absolute motion to a like one."""
    return unit == per and not relative and bool(motion_units(unit))


def case_at(case: Case, output: Output, point: dict[str, int]) -> Case:
    """The case at one point of a sweep, without its analyses, which need not be valid there."""
    values = {
        name.removeprefix(PARAMETER_PREFIX): float(output[name][index])
        for name, index in point.items()
    }
    return at_parameters(case.model_copy(update={"analyses": {}}), values) if values else case


def curves_of(output: Output, case: Case) -> list[Curve]:
    """A curve for each probe and load case, at each point of a sweep that succeeded.

    Under a single load a frequency response is divided by that load's amplitude. Analyses that are
    no frequency or time response have no curves.
    """
    if output.type not in ("frequency_response", "time_response"):
        return []
    curves, numbers = list[Curve](), node_numbers(case)
    for point in sweep_points(output):
        alone = select(output, point)
        if np.isnan(np.asarray(alone["response"])).all():
            continue
        # Only an FRF depends on a value in the case: its load's amplitude.
        there = case_at(case, output, point) if output.type == "frequency_response" else case
        for part in each_load_case(alone):
            curves += _probe_curves(part, there, si_point_label(output, point), numbers)
    return curves


def _probe_curves(
    output: Output, case: Case, point: str, numbers: dict[str, int]
) -> Iterator[Curve]:
    domain: Domain = "time" if output.type == "time_response" else "frequency"
    abscissa, response = np.asarray(output[domain]), np.asarray(output["response"])
    probes, loads = {probe.name: probe for probe in case.probes}, acting_loads(case, output)
    load_case = f"{LOAD_CASE} = {name}" if (name := load_case_of(output)) else ""
    for name, unit, values in zip(output["probe"], probe_units(output), response, strict=True):
        probe, source = probes[str(name)], input_for(case, output, unit)
        yield Curve(
            ", ".join(filter(None, (probe.name, point, load_case))),
            domain,
            abscissa,
            values / source.amplitude if source else values,
            unit,
            source.unit if source else "",
            end_of(probe, case, numbers),
            end_of(source.load, case, numbers) if source else _NOWHERE,
            is_relative(loads, probe) if reads_translation(probe) else None,
        )


def comparable(
    curve: Curve, domain: str, probe_unit: str, case: Case, load_case: str | None = None
) -> Curve:
    """`curve` converted to a probe's unit and scaled by the load case's amplitude.

    Frequency responses are differentiated or integrated by powers of iω. An InputError says why a
    curve does not fit.
    """
    if curve.domain != domain:
        raise InputError(f'"{curve.label}" is a function of {curve.domain}, not of {domain}')
    order = _derivatives(curve, probe_unit)
    amplitude, input_order = _amplitude(curve, single_input(case, load_case))
    order += input_order
    kept = curve.abscissa > 0 if order < 0 else np.full(len(curve.values), True)
    factor: Any = amplitude * (1j * tau * curve.abscissa[kept]) ** order if order else amplitude
    values = curve.values[kept] * (factor if np.iscomplexobj(curve.values) else abs(factor))
    return replace(curve, abscissa=curve.abscissa[kept], values=values, unit=probe_unit, per="")


def _derivatives(curve: Curve, unit: str) -> int:
    """How many times `curve` is differentiated in time to be in `unit`."""
    if curve.unit == unit:
        return 0
    differs = f'"{curve.label}" is {curve.kind} ({curve.unit}), but the probe reads '
    differs += f"{KINDS.get(unit, unit)} ({unit})"
    if (order := derivative_order(curve.unit, unit)) is None:
        raise InputError(differs)
    if curve.domain == "time":
        measured = KINDS[curve.unit.replace("rad", "m")]
        raise InputError(
            f"{differs}. A measured history drifts or turns noisy when it is converted: "
            f"add a probe of the {measured}, or give --convert"
        )
    return order


def _amplitude(curve: Curve, source: Input | None) -> tuple[complex, int]:
    """The load's amplitude, and how often the load is differentiated to be the curve's input."""
    if not curve.per:
        return 1.0, 0
    if source is None or (order := derivative_order(source.unit, curve.per)) is None:
        raise InputError(
            f'"{curve.label}" is a response per {curve.per}, so it compares only with a case or a '
            "load case that has a single load, in "
            f"{' or '.join(motion_units(curve.per) or [curve.per])}"
        )
    return source.amplitude, order
