"""The probes' frequency responses and time histories as curves, with their labels and scales."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from spectral.io.curves import input_for, is_transmissibility
from spectral.io.labels import pick, probe_units, true_peak_above_samples
from spectral.io.load_cases import acting_loads
from spectral.model import Case, Load, Probe
from spectral.model.relative_motion import is_relative, is_shaken, reads_translation
from spectral.model.values import DOFS
from spectral.output import Output
from spectral.plots import style
from spectral.plots.responses.panels import CurvePanel, Trace, domain_of, draw_panels
from spectral.plots.style import COLOURS, INK

PROBES_A_PANEL = len(COLOURS)


class Scale(NamedTuple):
    """How a probe's response is drawn: divided by `divisor`, on an axis with this `label`."""

    label: str
    divisor: complex = 1.0


def draw_responses(case: Case, title: str, output: Output) -> Iterator[tuple[str, Figure]]:
    """Probes of one quantity share a panel. A closed form is dashed over them."""
    alike: dict[Scale, list[int]] = {}
    for index in range(len(output["probe"])):
        alike.setdefault(scale_of(case, output, index), []).append(index)
    panels = [
        CurvePanel(label, probe_traces(output, probes[first : first + PROBES_A_PANEL], divisor))
        for (label, divisor), probes in alike.items()
        for first in range(0, len(probes), PROBES_A_PANEL)
    ]
    yield from draw_panels(title, output, panels, "")


def probe_labels(case: Case, output: Output, shown: Sequence[str] = ()) -> list[str]:
    """Each probe's axis label: its quantity and its SI unit, or the unit in `shown`."""
    probes, loads = {probe.name: probe for probe in case.probes}, acting_loads(case, output)
    units = probe_units(output)
    readings = zip(output["probe"], units, shown or units, strict=True)
    return [_label(probes[name], unit, loads, text) for name, unit, text in readings]


def _label(probe: Probe, unit: str, loads: list[Load], shown: str = "") -> str:
    turned = {("displacement", "rad"): "rotation", ("force", "N m"): "moment"}
    quantity = turned.get((probe.quantity, unit), probe.quantity.replace("_", " "))
    if probe.dof not in (None, *DOFS):
        quantity = f"{probe.dof} {probe.quantity}".removesuffix(" displacement")
    if is_shaken(loads) and reads_translation(probe):
        quantity = f"{'absolute' if probe.absolute else 'relative'} {quantity}"
    quantity += f" below {probe.low_pass:g} Hz" if probe.low_pass else ""
    return style.with_unit(quantity, shown or unit)


def scale_of(
    case: Case, output: Output, index: int, in_matrix: bool = False, absolute: bool | None = None
) -> Scale:
    """The label and the divisor of the probe at `index`, in an output of one load case.

    A transmissibility is divided by its input. With `in_matrix`, so is every response to a single
    load, and its label is the unit alone. `absolute` overrides that key of the probe.
    """
    probe = next(probe for probe in case.probes if probe.name == output["probe"][index])
    if absolute is not None:
        probe = probe.model_copy(update={"absolute": absolute})
    unit, loads = str(output["unit"][index]), acting_loads(case, output)
    source, relative = input_for(case, output, unit), is_relative(loads, probe)
    if source and is_transmissibility(unit, source.unit, relative):
        return Scale("transmissibility", source.amplitude)
    if not in_matrix:
        return Scale(_label(probe, unit, loads))
    units = [unit, source.unit] if source else [unit]
    ratio = "/".join(f"({each})" if source and {*each} & {*"/ "} else each for each in units)
    label = "relative, " * relative + ratio.replace("^2", "²")
    return Scale(label, source.amplitude if source else 1.0)


def probe_trace(output: Output, index: int, colour: Any) -> Trace:
    """The response of one probe."""
    values = pick(output.variables["response"], {"probe": index}).values
    peak = true_peak_above_samples(output, {"probe": index})
    name, along = str(output["probe"][index]), output[domain_of(output)]
    return Trace(name, along, values, {"color": colour}, peak, is_signed(output, index))


def is_signed(output: Output, index: int) -> bool:
    """Whether a probe's frequency response has a sign in place of a phase, as a power has."""
    return probe_units(output)[index] == "W"


def probe_traces(output: Output, probes: list[int], divisor: complex) -> list[Trace]:
    """The responses of some probes and then their closed forms, all divided by `divisor`."""
    traces = [probe_trace(output, index, COLOURS[place]) for place, index in enumerate(probes)]
    if "reference" in output.variables:
        look = {"color": INK, "linestyle": (0, (3, 3)), "linewidth": 0.8, "marker": ""}
        if len(traces[0].x) <= style.FEW_POINTS:
            look |= {"marker": "x", "linestyle": ""}
        for index in probes:
            values = pick(output.variables["reference"], {"probe": index}).values
            traces.append(Trace("closed form", traces[0].x, values, look))
    return [trace.over(divisor) for trace in traces]
