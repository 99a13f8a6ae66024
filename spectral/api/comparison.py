"""Which measured curves go with which probes."""

from pathlib import Path

from spectral.errors import InputError
from spectral.io.archive import is_archive, read_archive
from spectral.io.curves import Curve, comparable, curves_of
from spectral.io.labels import probe_units, swept
from spectral.io.measured import read_measured
from spectral.model import Case
from spectral.output import Output


def curves_in(path: Path, column: str | None, unit: str | None) -> tuple[list[Curve], list[str]]:
    """The curves in a measurement or another archive, and warnings about how they were read."""
    if not is_archive(path):
        return read_measured(path, int(column) if column and column.isdecimal() else column, unit)
    if unit is not None:
        raise InputError(f"{path} is an archive, and states its own units: leave out --unit")
    other = read_archive(path)
    outputs = filter(is_comparable, other.outputs.values())
    curves = [curve for output in outputs for curve in curves_of(output, other.source.case)]
    curves = [curve for curve in curves if column in (None, curve.label)]
    if not curves:
        probe = "" if column is None else f" of a probe named {column!r}"
        raise InputError(f"{path} holds no frequency or time response{probe} outside a sweep")
    return curves, []


def is_comparable(output: Output) -> bool:
    """Whether an output has one curve for each probe."""
    return output.type in ("frequency_response", "time_response") and not swept(output)


def pair_up(
    case: Case, output: Output, curves: list[Curve]
) -> tuple[dict[int, list[Curve]], list[str]]:
    """The curves to draw over each probe, in its unit, and why others do not fit.

    A curve that bears a probe's name goes with that probe alone. Any other goes with each probe
    that it can be converted to, unless that probe has a namesake.
    """
    domain = output.variables["response"].dims[-1]
    names = [probe.name for probe in case.probes]
    paired: dict[int, list[Curve]] = {}
    reasons = []
    for index, (name, unit) in enumerate(zip(output["probe"], probe_units(output), strict=True)):
        namesakes = [curve for curve in curves if curve.label == name]
        for curve in namesakes or [curve for curve in curves if curve.label not in names]:
            try:
                converted = comparable(curve, domain, unit, case)
            except InputError as error:
                reasons.append(str(error))
            else:
                paired.setdefault(index, []).append(converted)
    return paired, reasons
