"""Reflection and transmission of waves between the anechoic ends of a frame."""

from collections.abc import Iterator

import numpy as np

from spectral.analyses.messages import (
    WORTH_A_WARNING,
    listed_frequencies,
)
from spectral.analyses.waves.junction import Junction, Scattered
from spectral.analyses.waves.ports import Port
from spectral.arrays import Floats
from spectral.context import Context
from spectral.errors import InputError
from spectral.model import Case, Scattering, limits
from spectral.model.values import expand
from spectral.output import Output
from spectral.warning_names import named

# Frequencies are solved in batches of about so many pairs of waves.
_BATCH_VALUES = 200_000


def scattering(case: Case, analysis: Scattering, context: Context) -> Output:
    """Every outgoing wave's amplitude and share of power, for each incident wave."""
    hertz, junction = expand(analysis.frequencies), Junction(case, context)
    waves = [(p, name) for p in junction.ports for each in p.channels for name in each.branches]
    if (size := len(waves) ** 2 * len(hertz) * analysis.sweep_points) > limits.SCATTERED_VALUES:
        raise InputError(
            f"frequencies: {len(waves)} waves would have {size:,} shares of power. "
            f"The limit is {limits.SCATTERED_VALUES:,}."
        )
    found = _solved(junction, hertz, len(waves), context)
    labels = [f"{port.node}: {branch}" for port, branch in waves]
    output, pairs = Output(analysis.type), ("incident", "outgoing", "frequency")
    output.add_axis("frequency", hertz, "Hz")
    for axis in pairs[:2]:
        output.add_axis(axis, labels)
    output.add("power", abs(found.s_matrix) ** 2, pairs, "1")
    output.add("amplitude", found.amplitude, pairs, "SI")
    output.add("s_matrix", found.s_matrix, pairs, "1")
    output.add("absorbed", found.absorbed, pairs[::2], "1")
    output.add("error_estimate", found.error, pairs[::2], "1")
    output.add("wavenumber", found.wavenumber, pairs[1:], "rad/m")
    output.add("propagating", found.propagating.astype(np.int8), pairs[1:], "1")
    output.add("port", [port.node for port, _ in waves], ("outgoing",))
    output.add("measured_by", found.measured_by, pairs[1:])
    output.add("measured_at", [port.reference for port, _ in waves], ("outgoing",))
    output.warnings += [*_port_warnings(junction.ports), *_warnings(found, hertz, labels)]
    output.warnings += _interference_warnings(found) if junction.lossy_ports else []
    return output


def _solved(junction: Junction, hertz: Floats, waves: int, context: Context) -> Scattered:
    """The results, with the frequency as their last axis. At 0 Hz they are blank."""
    one = (waves, len(hertz))
    pair, undefined = (waves, *one), complex(np.nan, np.nan)
    found = Scattered(
        amplitude=np.full(pair, undefined),
        s_matrix=np.full(pair, undefined),
        absorbed=np.full(one, np.nan),
        surplus=np.full(one, np.nan),
        error=np.full(one, np.nan),
        wavenumber=np.full(one, undefined),
        propagating=np.zeros(one, dtype=bool),
        measured_by=np.zeros(one, dtype=junction.fields.dtype),
    )
    moving, step = np.flatnonzero(hertz > 0), max(1, _BATCH_VALUES // waves**2)
    starts = range(0, len(moving), step)
    for done, start in enumerate(starts):
        at = moving[start : start + step]
        batch = junction(2 * np.pi * hertz[at], context.quiet().repeated(len(starts) - done))
        for whole, part in zip(found, batch, strict=True):
            whole[..., at] = np.moveaxis(part, 0, -1)
        context.progress(start + len(at), len(moving))
    return found


def _port_warnings(ports: list[Port]) -> Iterator[str]:
    for port in (port for port in ports if port.held):
        yield named(
            "port_held",
            f"supports.{port.node}: dofs holds this end in some of its member's motions, so the "
            "end itself reflects waves. Keep all the dofs in which the member moves.",
        )


def _warnings(found: Scattered, hertz: Floats, labels: list[str]) -> Iterator[str]:
    # A range from 0 Hz, or from below a cut-on, is usual, and its NaN needs no warning.
    if not found.propagating.any():
        yield named(
            "no_incident_wave",
            "frequencies: No wave propagates at any of them, so every share of power is NaN. A "
            "dispersion analysis gives the frequencies from which a member's waves do.",
        )
    if (rough := found.error > WORTH_A_WARNING).any():
        where = listed_frequencies(hertz[rough.any(axis=0)])
        worst = labels[np.nan_to_num(found.error).max(axis=1).argmax()]
        yield named(
            "scattering_rounding",
            f"Rounding may change shares of power by {np.nanmax(found.error):.0e} at {where}"
            f', most of all those of "{worst}". That happens very near a cut-on or a trapped mode, '
            "and at very low frequencies. See error_estimate.",
        )


def _interference_warnings(found: Scattered) -> list[str]:
    if (missed := np.fmax.reduce(abs(found.surplus), axis=None, initial=0)) <= WORTH_A_WARNING:
        return []
    text = (
        "supports: Members are damped beyond their anechoic ends. Their waves then exchange power, "
        "and near fields draw some too. Each share is that of a propagating wave by itself, so "
        f"with the absorbed one they miss 1 by up to {missed:.1e}. The amplitudes are exact. For "
        "shares that sum to 1, leave the members with anechoic ends undamped."
    )
    return [named("damped_port", text)]
