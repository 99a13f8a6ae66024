"""A response as one curve with its physical meaning: what is measured, exported and compared."""

from dataclasses import dataclass, replace
from math import tau
from typing import Literal

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.errors import InputError
from spectral.io.labels import probe_units, select, si_point_label, sweep_points
from spectral.model.case import Case, at_parameters
from spectral.model.loads import Load
from spectral.output import PARAMETER_PREFIX, Output

Domain = Literal["frequency", "time"]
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
    "1": "strain",
    "rad": "rotation",
    "rad/s": "angular velocity",
    "rad/s^2": "angular acceleration",
}
INPUTS = ("N", "N m", "m/s^2")
DERIVATIVES = (("m", "m/s", "m/s^2"), ("rad", "rad/s", "rad/s^2"))


@dataclass(frozen=True, eq=False)
class Curve:
    """`values` (shape (n,)) at `abscissa` (Hz or s), in the SI `unit` divided by `per`.

    `per` is the unit of the input that a frequency response is divided by, or "" for none.
    Real values in the frequency domain are magnitudes alone.
    """

    label: str
    domain: Domain
    abscissa: Floats
    values: Floats | Complexes
    unit: str
    per: str = ""

    @property
    def kind(self) -> str:
        """The physical quantity, such as "velocity"."""
        return KINDS.get(self.unit, self.unit)


def amplitude_of(load: Load) -> float:
    """The number that multiplies a load's signal."""
    along = max(load.per_length, key=abs) if isinstance(load.per_length, tuple) else load.per_length
    sizes = (along, load.pressure, load.unbalance, load.amplitude)
    return next(size for size in sizes if size is not None)


def single_input(case: Case) -> tuple[float, str] | None:
    """The amplitude and unit of the case's load, if it has only one and that can define an FRF."""
    if len(case.loads) != 1:
        return None
    load = case.loads[0]
    return (amplitude_of(load), load.unit) if load.unit in INPUTS and amplitude_of(load) else None


def case_at(case: Case, output: Output, point: dict[str, int]) -> Case:
    """The case at one point of a sweep, without its analyses, which need not be valid there."""
    values = {
        name.removeprefix(PARAMETER_PREFIX): float(output[name][index])
        for name, index in point.items()
    }
    return at_parameters(case.model_copy(update={"analyses": {}}), values) if values else case


def curves_of(output: Output, case: Case) -> list[Curve]:
    """A curve for each probe at each point of a sweep that succeeded. Other analyses have none.

    Under a single load a frequency response is divided by that load's amplitude.
    """
    return [curve for _, curve in probe_curves(output, case)]


def probe_curves(output: Output, case: Case) -> list[tuple[int, Curve]]:
    """As `curves_of`, each with the index of its probe."""
    if output.type not in ("frequency_response", "time_response"):
        return []
    domain: Domain = "time" if output.type == "time_response" else "frequency"
    curves = []
    for point in sweep_points(output):
        alone = select(output, point)
        response = np.asarray(alone["response"])
        if np.isnan(response).all():
            continue
        source = single_input(case_at(case, output, point)) if domain == "frequency" else None
        amplitude, per = source or (1.0, "")
        abscissa, names = np.asarray(alone[domain]), alone["probe"]
        for index, unit in enumerate(probe_units(output)):
            label = ", ".join(filter(None, (str(names[index]), si_point_label(output, point))))
            values = response[index] / amplitude
            curves.append((index, Curve(label, domain, abscissa, values, unit, per)))
    return curves


def comparable(curve: Curve, domain: str, probe_unit: str, case: Case) -> Curve:
    """`curve` as the quantity of a probe under the loads of `case`, or an InputError on why not."""
    if curve.domain != domain:
        raise InputError(f'"{curve.label}" is a function of {curve.domain}, not of {domain}')
    order = _derivatives(curve, probe_unit)
    values = curve.values * _amplitude(curve, case)
    if not order:
        return replace(curve, values=values, unit=probe_unit, per="")
    kept = curve.abscissa > 0 if order < 0 else np.full(len(values), True)
    omega = tau * curve.abscissa[kept]
    converted = values[kept] * (1j * omega if np.iscomplexobj(values) else omega) ** order
    return Curve(curve.label, curve.domain, curve.abscissa[kept], np.asarray(converted), probe_unit)


def _derivatives(curve: Curve, unit: str) -> int:
    """How many times `curve` is differentiated in time to be in `unit`."""
    if curve.unit == unit:
        return 0
    differs = f'"{curve.label}" is {curve.kind} ({curve.unit}), but the probe reads '
    differs += f"{KINDS.get(unit, unit)} ({unit})"
    family = next((units for units in DERIVATIVES if curve.unit in units and unit in units), None)
    if not family:
        raise InputError(differs)
    if curve.domain == "time":
        raise InputError(
            f"{differs}. A measured history drifts or turns noisy when it is converted: "
            f"add a probe of the {KINDS[DERIVATIVES[0][family.index(curve.unit)]]}, or give "
            "--convert"
        )
    return family.index(unit) - family.index(curve.unit)


def _amplitude(curve: Curve, case: Case) -> float:
    if not curve.per:
        return 1.0
    source = single_input(case)
    if source is None or source[1] != curve.per:
        raise InputError(
            f'"{curve.label}" is a response per {curve.per}, so it compares only with a case that '
            f"has a single load, in {curve.per}"
        )
    return source[0]
