"""The bands of a periodic frame: its waves and gaps at frequencies, or its modes at phases."""

from functools import partial

import numpy as np

from spectral.analyses.bloch.bloch_modes import BlochProblem
from spectral.analyses.bloch.bloch_shapes import add_bloch_shapes
from spectral.analyses.bloch.gaps import NARROWEST, band_gaps
from spectral.analyses.bloch.propagation import Constants, Propagation, tidied
from spectral.analyses.bloch.steep_waves import with_steep_waves
from spectral.analyses.bloch.zone_path import path_gaps, wave_vectors, zone_points
from spectral.analyses.eigen.eigenproblem import TOLERANCE
from spectral.analyses.messages import (
    listed_frequencies,
)
from spectral.arrays import Floats, Integers
from spectral.assembly.frame.meshing import Layout, mesh_frame
from spectral.assembly.periodic.pairing import pair_coordinates
from spectral.context import Context, one_blas_thread
from spectral.model import Bands, Case
from spectral.model.values import expand
from spectral.output import Output
from spectral.warning_names import named

# The estimates of rounding in the waves are ten or more times the true errors.
_ROUGH_WAVE = 1e-5


@one_blas_thread()
def bands(case: Case, analysis: Bands, context: Context) -> Output:
    """The Bloch waves of the endless structure of which the case is one cell."""
    if analysis.frequencies is None:
        return _at_phases(case, analysis, context)
    return _at_frequencies(case, expand(analysis.frequencies), context)


def _at_frequencies(case: Case, hertz: Floats, context: Context) -> Output:
    """Every wave with its damping, and the gaps without."""
    layout, omega = Layout(resolution=context.resolution), 2 * np.pi * hertz
    mesh, undamped = (mesh_frame(case, layout._replace(damped=each)) for each in (True, False))
    pairing = pair_coordinates(case, undamped)
    free = Propagation(undamped, pairing, context)
    tied = partial(BlochProblem, case, undamped, pairing, context=context)
    context.progress(0, None)
    gaps = band_gaps(tied, free, omega.max())

    damped = any(part.group.damped for part in mesh.parts)
    waves = Propagation(mesh, pair_coordinates(case, mesh), context) if damped else free
    found = with_steep_waves(case, waves.cell, omega, waves(omega, context=context), context)
    output = Output("bands")
    output.attrs["cell_length"] = float(np.linalg.norm(pairing.translations))
    output.attrs["damped"] = int(damped)
    output.add_axis("frequency", hertz, "Hz")
    _add_waves(output, tidied(found, damped))
    _add_gaps(output, "gap", gaps.edges, gaps.bands)
    if gaps.error > TOLERANCE:
        text = (
            f"Rounding leaves the gaps' edges good only to {gaps.error:.0e}, and hides any gap "
            f"that is narrower than {gaps.error * NARROWEST / TOLERANCE:.0e} of its frequency."
        )
        output.warnings.append(named("eigenvalue_rounding", text))
    return output


def _add_waves(output: Output, found: Constants) -> None:
    # Faces that are only partly joined have waves that never leave their cell.
    count = max(1, int(np.isfinite(found.mu).sum(axis=1).max()))
    mu, error, hertz = found.mu.T[:count], found.error.T[:count], output["frequency"]
    output.add("attenuation", mu[0].real, ("frequency",), "1")
    output.add_axis("wave", np.arange(1, count + 1), "1")
    output.add("propagation_constant", mu, ("wave", "frequency"), "1")
    output.add("rounding_error", error, ("wave", "frequency"), "1")
    if (confined := np.isnan(mu).any(axis=0)).any():
        text = (
            f"The waves are NaN at {listed_frequencies(hertz[confined])}: to within rounding, that "
            "is the frequency of a mode that is confined to one cell."
        )
        output.warnings.append(named("eigenvalue_rounding", text))
    if not np.isfinite(mu).any() and not confined.all():
        text = (
            "periodic: No wave gets from one cell to the next at any of these frequencies. Check "
            "that something joins the first nodes of the pairs to the second."
        )
        output.warnings.append(named("separate_cells", text))
    rough = (error > _ROUGH_WAVE * np.maximum(abs(mu), 1)) & np.isfinite(mu) & (hertz > 0)
    if rough.any():
        text = (
            f"Rounding may change propagation constants by up to {error[rough].max():.0e} at "
            f"{listed_frequencies(hertz[rough.any(axis=0)])}: rounding_error has it for each wave."
        )
        output.warnings.append(named("eigenvalue_rounding", text))


def _add_gaps(output: Output, name: str, omega: Floats, bands_below: Integers) -> None:
    output.add_axis("edge", ["lower", "upper"])
    output.add(name, omega / (2 * np.pi), ("gap_number", "edge"), "Hz")
    output.add("bands_below", bands_below, ("gap_number",), "1")


def _at_phases(case: Case, analysis: Bands, context: Context) -> Output:
    """The lowest modes at each point, with all damping left out."""
    cell = mesh_frame(case, Layout(damped=False, resolution=context.resolution))
    pairing, count = pair_coordinates(case, cell), analysis.count or 1
    phases, corners = zone_points(analysis, pairing.translations)
    problem, found = partial(BlochProblem, case, cell, pairing), []
    for number, point in enumerate(phases):
        left = context.repeated(len(phases) - number)
        found.append(problem(point, left).modes(count, analysis.shapes))
        context.progress(number + 1, len(phases))
    omega = np.full((len(phases), max(len(each.omega) for each in found)), np.nan)
    for row, each in zip(omega, found, strict=True):
        row[: len(each.omega)] = each.omega

    output, vectors = Output("bands"), wave_vectors(phases, pairing.translations)
    output.add_axis("mode", np.arange(1, omega.shape[1] + 1), "1")
    output.add("frequency", omega / (2 * np.pi), ("point", "mode"), "Hz")
    output.add("phase", phases, ("point", "direction"), "rad")
    output.add_axis("axis", ["x", "y", "z"])
    output.add("wave_vector", vectors, ("point", "axis"), "rad/m")
    if analysis.path:
        steps = np.linalg.norm(np.diff(vectors, axis=0), axis=1)
        output.add("distance", np.append(0, steps.cumsum()), ("point",), "rad/m")
        output.add("corner", corners, ("point",))
        gaps = path_gaps(phases, omega, lambda at: problem(at, context).modes(count).omega)
        _add_gaps(output, "path_gap", *gaps)
    output.warnings += _mode_warnings(count, omega, np.concatenate([each.error for each in found]))
    if analysis.shapes:
        add_bloch_shapes(output, case, cell, [m.vibrations for m in found if m.vibrations])
    return output


def _mode_warnings(count: int, omega: Floats, error: Floats) -> list[str]:
    warnings = []
    if (fewest := int(np.isfinite(omega).sum(axis=1).min())) < count:
        text = (
            f"The cell has only {fewest} of the {count} modes asked for: no other motion has mass."
        )
        warnings.append(named("fewer_modes", text))
    if rough := int((error > TOLERANCE).sum()):
        text = f"Rounding leaves {rough} of the frequencies good only to {error.max():.0e}."
        warnings.append(named("eigenvalue_rounding", text))
    return warnings
