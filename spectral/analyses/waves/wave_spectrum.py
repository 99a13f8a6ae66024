"""All the waves of a plate up to a wavenumber: propagating, backward, evanescent and complex."""

import numpy as np

from spectral.analyses.waves.cross_section import CrossSection
from spectral.analyses.waves.guided_roots import wave_vibrations
from spectral.analyses.waves.strip_section import StripSection, unit_peak
from spectral.analyses.waves.tracking import Tracks, follow_waves
from spectral.analyses.waves.wall_section import WallSection
from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.assembly.system import System
from spectral.context import Context
from spectral.elements.contract import LineElements
from spectral.errors import InputError
from spectral.model import Dispersion, limits
from spectral.output import Output
from spectral.warning_names import named

# The default `max_wavenumber` is this multiple of the largest real wavenumber, plus that of this
# many half-waves across the width.
_BEYOND, _HALF_WAVES = 1.1, 3.7
# Unless it is asked for, the search is made only if it costs no more than this many roots, which
# take a few seconds.
_MOST_WORK = 150_000
# A damped wave counts as propagating if it decays by less than this, in nepers per radian.
_PROPAGATES = 0.5
# The limits at 0 Hz are taken where 1/k is this many times the plate's width.
_NEAR_REST = 100.0
# The relative errors that get a warning.
_ROUGH_WAVENUMBER, _ROUGH_SPEED = 1e-6, 1e-4


def add_spectrum(
    output: Output, section: CrossSection, analysis: Dispersion, context: Context
) -> None:
    """Add the datasets along `wave` to an `output` that has the strip's propagating branches."""
    omega, width = 2 * np.pi * output["frequency"], section.plate.width
    reach = _reach(analysis, output, section.system, width)
    if not reach:
        return
    system = section.damped_system() if analysis.damped else section.system
    rigid = (omega == 0).any() and output["cut_on"][0] == 0
    near_rest = [section.bound.lowest_frequency(1 / (_NEAR_REST * width))] * int(rigid)
    every = np.append(omega, near_rest)
    # A smaller disc would be blurred by rounding, and lose the long waves near rest.
    tracks = follow_waves(system, every, max(reach, np.pi / width), context)
    propagating, phase_speed, group_speed = _speeds(tracks, every, system.damped)
    if rigid:
        _take_limits(tracks.wavenumber == 0, propagating, phase_speed, group_speed)

    beyond = abs(tracks.wavenumber) > reach
    for values in (tracks.wavenumber, tracks.error, phase_speed, group_speed):
        values[beyond] = np.nan
    propagating[beyond] = False
    order = _order(tracks.wavenumber[:, : len(omega)], propagating, omega)
    kept, axes = (order, slice(len(omega))), ("wave", "frequency")
    k, propagating = tracks.wavenumber[kept], propagating[kept]
    output.attrs |= {"max_wavenumber": reach, "damped": int(system.damped)}
    output.add_axis("wave", np.array([f"wave {n + 1}" for n in range(len(k))], dtype=str))
    output.add("complex_wavenumber", k, axes, "rad/m")
    output.add("wave_phase_speed", phase_speed[kept], axes, "m/s")
    output.add("wave_group_speed", group_speed[kept], axes, "m/s")
    output.add("wave_propagating", propagating.astype(np.int8), axes, "1")
    output.add("wave_backward", (propagating & (k.real < 0)).astype(np.int8), axes, "1")
    complete = tracks.complete[: len(omega)]
    error = np.fmax.reduce(tracks.error[kept], initial=0)
    output.add("complete", complete.astype(np.int8), ("frequency",), "1")
    output.add("wavenumber_error", error, ("frequency",), "1")
    top = int(omega.argmax())
    across = output.variables["shape"].dims[1:]
    output.add("wave_shape", _shapes(output, section, system, top), ("wave", *across), "1")
    speed_error = np.where(propagating, tracks.slope_error[kept], 0).max(axis=0, initial=0)
    output.warnings += _warnings(output["frequency"], reach, complete, error, speed_error)


def _reach(analysis: Dispersion, output: Output, system: System, width: float) -> float:
    """The largest |k| in rad/m that is to be listed, or 0 for no list."""
    hertz, reach = output["frequency"], analysis.max_wavenumber
    if reach is None:
        shortest = np.fmax.reduce(abs(output["wavenumber"]), axis=None, initial=0)
        reach = float(_BEYOND * shortest + _HALF_WAVES * np.pi / width)
    waves = _wave_count(system, reach)
    # Following the waves over a wide band takes further frequencies.
    points = len(hertz) + max(400, 3 * waves) * np.ptp(hertz) / (hertz.max() or 1)
    unasked = analysis.max_wavenumber is None and not analysis.damped
    if unasked and (waves > limits.BRANCHES / 2 or waves * points * (1 + waves / 150) > _MOST_WORK):
        return 0.0
    if waves > limits.BRANCHES or waves * len(hertz) > limits.FREQUENCIES:
        raise InputError(
            f"max_wavenumber: about {waves:,.0f} waves lie within {reach:g} rad/m, at each of "
            f"{len(hertz):,} frequencies. The limits are {limits.BRANCHES:,} waves and "
            f"{limits.FREQUENCIES:,} wavenumbers."
        )
    return reach


def _wave_count(system: System, reach: float) -> float:
    """About how many waves have |k| up to `reach` (rad/m): one for each half-wave across the
    section of each motion that decays so fast along it."""
    count, at_rest = 0.0, np.zeros((), dtype=complex)
    for group in (part.group for part in system.mesh.parts):
        assert isinstance(group, LineElements)
        roots = np.linalg.eigvals(group.channel.state_matrix(at_rest, at_rest + 1j * reach))
        count += abs(roots.imag).sum(axis=1) @ group.length / (2 * np.pi)
    return count


def _speeds(tracks: Tracks, omega: Floats, damped: bool) -> tuple[Booleans, Floats, Floats]:
    """Which waves propagate, and their ω/Re k and dω/d(Re k) in m/s. Each is (wave, frequency)."""
    k = tracks.wavenumber
    with np.errstate(all="ignore"):
        phase_speed, group_speed = omega / k.real, 1 / (tracks.slope / (2 * k)).real
    lightly_damped = damped & (abs(k.imag) < _PROPAGATES * abs(k.real)) & (group_speed > 0)
    propagating = ((k.imag == 0) & (abs(k) > 0) | lightly_damped) & (omega > 0)
    phase_speed[~propagating] = group_speed[~propagating] = np.nan
    return propagating, phase_speed, group_speed


def _take_limits(at_rest: Booleans, propagating: Booleans, phase: Floats, group: Floats) -> None:
    """Overwrite the entries (wave, frequency) that are `at_rest`, with k = 0 at 0 Hz, by their
    limits. These come from the last frequency, which is near 0."""
    # A bending wave's group speed exceeds its phase speed, and both tend to 0 at 0 Hz.
    limit = np.where(group[:, -1:] > 1.1 * phase[:, -1:], 0, phase[:, -1:])
    np.copyto(propagating, propagating[:, -1:].copy(), where=at_rest)
    for speed in (phase, group):
        np.copyto(speed, limit, where=at_rest)


def _order(k: Complexes, propagating: Booleans, omega: Floats) -> Integers:
    """The order of the waves, by their `k` (wave, frequency) at the highest frequency: those that
    propagate, from the shortest, then the others, from the slowest to decay. Last come those that
    have passed `max_wavenumber` by then."""
    listed = np.flatnonzero(np.isfinite(k).any(axis=1))
    last = np.where(np.isfinite(k[listed]), omega, -1).argmax(axis=1)
    there = k[listed, last]
    rank = np.where(propagating[listed, last], abs(there.real), there.imag + 1e-6 * there.real)
    return listed[np.lexsort((-rank, ~propagating[listed, last], -omega[last]))]


def _shapes(output: Output, section: CrossSection, system: System, top: int) -> Complexes:
    """Deflections (wave, y) at the frequency of number `top`. Each peaks at a size of 1, and is
    real and positive where it first passes a tenth of that. Walls have their `motions`."""
    k = output["complex_wavenumber"][:, top]
    shapes, inside = np.full((len(k), *output["shape"].shape[1:]), np.nan + 0j), np.isfinite(k)
    if inside.any():
        s = 2j * np.pi * output["frequency"][top]
        vibrations = wave_vibrations(system, s, k[inside], section.plate.width)
        if isinstance(section, WallSection):
            shapes[inside] = section.motions(system, vibrations, shapes.shape[2])
            return shapes
        found = StripSection.deflections(system, vibrations, output["y"])
        found = unit_peak(found)
        first = found[np.arange(len(found)), np.argmax(abs(found) > 0.1, axis=1)]
        shapes[inside] = found * np.exp(-1j * np.angle(first))[:, None]
    # Where a root is repeated, any mixture is a shape. Those of the branches are the plain ones.
    both = slice(min(len(k), len(output["branch"])))
    same = abs(k[both] - output["wavenumber"][both, top]) <= 1e-9 * abs(k[both])
    shapes[both][same] = output["shape"][both][same]
    return shapes


def _warnings(
    hertz: Floats, reach: float, complete: Booleans, error: Floats, speed_error: Floats
) -> list[str]:
    def where(chosen: Booleans) -> str:
        low, high = hertz[chosen].min(), hertz[chosen].max()
        several = f"{chosen.sum()} frequencies from {low:.6g} to {high:.6g} Hz"
        return f"{low:.6g} Hz" if low == high else several

    found = []
    if not complete.all():
        text = (
            f"At {where(~complete)}, it could not be shown that every wave up to {reach:.6g} rad/m "
            'is listed. The dataset "complete" says where.'
        )
        found.append(named("waves_incomplete", text))
    for name, errors, most in (
        ("complex wavenumbers", error, _ROUGH_WAVENUMBER),
        ("waves' group speeds", speed_error, _ROUGH_SPEED),
    ):
        if (rough := errors > most).any():
            text = (
                f"At {where(rough)}, rounding leaves some {name} good only to {errors.max():.0e}."
            )
            found.append(named("eigenvalue_rounding", text))
    return found
