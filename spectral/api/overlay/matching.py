"""Which measured curves go with which probes."""

import re
from collections.abc import Iterator
from dataclasses import astuple, dataclass, field, replace
from pathlib import Path

from spectral.api.overlay.curve_places import CurvePlaces
from spectral.errors import InputError
from spectral.io.archive import is_archive, read_archive
from spectral.io.curves import Curve, comparable, curves_of, derivative_order
from spectral.io.ground_motion import other_motion, shaking
from spectral.io.labels import probe_units, swept
from spectral.io.load_cases import each_load_case, load_case_of, load_cases_in
from spectral.io.measured import read_measured
from spectral.io.node_numbers import named_numbers, node_numbers
from spectral.io.records.calculus import derivative
from spectral.model import Case
from spectral.model.faults import first_few, listed
from spectral.output import LOAD_CASE, Output
from spectral.warning_names import named

_NAMED = 5
_RENAME = "Name the model's nodes by the test's numbers"


@dataclass(frozen=True)
class Measurement:
    """A file of measured curves, and what settles how it is read, as a record's keys do."""

    path: Path
    column: str | None = None
    unit: str | None = None
    step: float | None = None
    decimal: str | None = None
    columns: str | None = None


def curves_in(measured: Measurement) -> tuple[list[Curve], list[str]]:
    """The curves in a measurement or another archive, and warnings about how they were read."""
    path, column, *details = astuple(measured)
    if not is_archive(path):
        return read_measured(
            path, int(column) if column and column.isdecimal() else column, *details
        )
    if any(detail is not None for detail in details):
        raise InputError(
            f"{path} is an archive, and needs no --unit, --step, --decimal or --columns"
        )
    other = read_archive(path)
    outputs = filter(is_comparable, other.outputs.values())
    curves = [curve for output in outputs for curve in curves_of(output, other.source.case)]
    curves = [
        curve for curve in curves if column in (None, curve.label.partition(f", {LOAD_CASE} = ")[0])
    ]
    if not curves:
        probe = "" if column is None else f" of a probe named {column!r}"
        raise InputError(f"{path} holds no frequency or time response{probe} outside a sweep")
    return curves, []


def is_comparable(output: Output) -> bool:
    """Whether an output has one curve for each probe and load case."""
    return output.type in ("frequency_response", "time_response") and not swept(output)


@dataclass
class Overlay:
    """For each analysis that has any: by load case and probe, the curves to draw over it.

    `reasons` say why curves do not fit, and `warnings` what is in doubt about those that do.
    """

    pairings: dict[str, list[dict[int, list[Curve]]]] = field(default_factory=dict)
    reasons: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def lay_over(
    case: Case, outputs: dict[str, Output], curves: list[Curve], convert: bool = False
) -> Overlay:
    """Match each curve with the probes and load cases of `outputs` that it measures.

    A curve's node numbers are first taken as the names of the model's nodes. If nothing fits, they
    are taken as numbered in an export or, in an analysis with no load cases, ignored.
    """
    found = _overlay(case, outputs, curves, convert, named_numbers(case))
    if found.pairings:
        return found
    by_case = {name: output for name, output in outputs.items() if load_cases_in(output)}
    plain = {n: o for n, o in outputs.items() if n not in by_case and not load_case_of(o)}
    for chosen, numbers, done in (
        (by_case, node_numbers(case), "Nodes were counted from 1 in the case's order"),
        (plain, None, "Each curve was drawn over every probe that its unit fits"),
    ):
        if (loose := _overlay(case, chosen, curves, convert, numbers)).pairings:
            text = f"The measured nodes and directions are those of no probe and load. {done}."
            loose.warnings.insert(0, named("measured_place_assumed", f"{text} {_RENAME}."))
            return loose
    return found


def _overlay(
    case: Case,
    outputs: dict[str, Output],
    curves: list[Curve],
    convert: bool,
    numbers: dict[str, int] | None,
) -> Overlay:
    found, drawn = Overlay(), set[str]()
    for name, output in outputs.items():
        places = CurvePlaces(case, curves, numbers, several=len(load_cases_in(output)) > 1)
        by_case = []
        for part in each_load_case(output):
            paired, reasons = _curves_by_probe(case, part, curves, convert, places)
            by_case.append(paired)
            found.reasons += reasons
            found.warnings += _motion_warnings(case, part, paired)
            drawn |= {curve.label for group in paired.values() for curve in group}
        if any(by_case):
            found.pairings[name] = by_case
    domains = {output.variables["response"].dims[-1] for output in outputs.values()}
    placed = (c for c in curves if c.domain in domains and (c.response.node or c.reference.node))
    if left := [f'"{curve.label}"' for curve in placed if curve.label not in drawn]:
        shown = listed(first_few(left, _NAMED))
        text = f"No probe and load have the nodes, the directions and the units of {shown}"
        found.reasons.append(f"{text}. {_RENAME}")
        found.warnings.append(named("measured_curve_skipped", f"{text}: left out."))
    found.reasons, found.warnings = ([*dict.fromkeys(x)] for x in (found.reasons, found.warnings))
    return found


def _curves_by_probe(
    case: Case, output: Output, curves: list[Curve], convert: bool, places: CurvePlaces
) -> tuple[dict[int, list[Curve]], list[str]]:
    """The curves to draw over each probe of one load case, in its unit, and why others do not fit.

    With `convert`, a history of motion is differentiated or integrated to suit the probe.
    """
    domain, load_case = output.variables["response"].dims[-1], load_case_of(output)
    in_domain = (_with_reference_frame(curve) for curve in curves if curve.domain == domain)
    curves = [fit for curve in in_domain if (fit := places.for_load_case(curve, load_case))]
    owners, probes = set(map(places.owner, curves)), {probe.name: probe for probe in case.probes}
    paired: dict[int, list[Curve]] = {}
    reasons = []
    for index, (name, unit) in enumerate(zip(output["probe"], probe_units(output), strict=True)):
        for curve in filter(
            None, (places.for_probe(c, probes[name], name in owners) for c in curves)
        ):
            try:
                converted = comparable(
                    _as_motion(curve, unit) if convert else curve, domain, unit, case, load_case
                )
            except InputError as error:
                reasons.append(str(error))
            else:
                paired.setdefault(index, []).append(converted)
    return paired, reasons


def _with_reference_frame(curve: Curve) -> Curve:
    """A curve that is relative or absolute as its label says. A ratio is otherwise absolute."""
    if curve.relative is not None:
        return curve
    if word := re.search(r"(?i)(?<![a-z])(?:(rel(ative)?)|absolute|total)(?![a-z])", curve.label):
        return replace(curve, relative=bool(word[1]))
    return replace(curve, relative=False) if curve.per else curve


def _motion_warnings(case: Case, output: Output, paired: dict[int, list[Curve]]) -> Iterator[str]:
    """Where a curve and its probe may differ by the ground's motion."""
    for index, curves in paired.items():
        probe = case.probes[index]
        others = [curve for curve in curves if bool(curve.relative) == probe.absolute]
        if not (others and shaking(case, output, probe)):
            continue
        own, other = ("absolute", "relative") if probe.absolute else ("relative", "absolute")
        if other_motion(case, output, index) is None:
            yield named(
                "measured_absolute_motion",
                f'"{others[0].label}" is taken for {other} motion, but is drawn over the {own} '
                f'motion of the probe "{probe.name}". They differ by the ground\'s own. Run again '
                f"with absolute = {str(not probe.absolute).lower()} on the probe.",
            )
        elif unstated := [curve for curve in others if curve.relative is None]:
            yield named(
                "measured_absolute_motion",
                f'"{unstated[0].label}" is taken for absolute motion, as a sensor reads it, so the '
                f'ground\'s own is added to the probe "{probe.name}". If it is relative to the '
                'ground, put "relative" in its name.',
            )


def _as_motion(curve: Curve, unit: str) -> Curve:
    """A history differentiated or integrated to be in `unit`, if that is a motion of its kind."""
    if curve.domain != "time" or not (order := derivative_order(curve.unit, unit)):
        return curve
    return replace(curve, values=derivative(curve.abscissa, curve.values.real, order), unit=unit)
