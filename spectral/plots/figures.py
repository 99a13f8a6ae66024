"""Which figures a model and each type of output have."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from spectral.errors import InputError
from spectral.io.curves import case_at
from spectral.io.labels import (
    Index,
    pick,
    point_label,
    preload_line,
    reference_line,
    select,
    solved_points,
    swept,
)
from spectral.io.load_cases import (
    acting_loads,
    each_load_case,
    file_parts,
    load_case_of,
    load_cases_in,
)
from spectral.model import Case
from spectral.model.parameters import written_unit
from spectral.model.relative_motion import is_shaken
from spectral.output import LOAD_CASE, WRITTEN_UNIT_PREFIX, Output
from spectral.plots.fields.field import draw_field
from spectral.plots.files import Movie
from spectral.plots.modes.mac import draw_comparison
from spectral.plots.modes.modes import draw_buckling, draw_damped_modes, draw_modes
from spectral.plots.modes.swept import draw_swept_modes
from spectral.plots.responses.matrix import draw_matrix
from spectral.plots.responses.overlay import Paired, draw_matrix_overlay, draw_overlay
from spectral.plots.responses.probes import draw_responses
from spectral.plots.responses.random_response import draw_random, draw_swept_random
from spectral.plots.responses.swept import draw_swept_responses
from spectral.plots.statics import draw_static, draw_swept_static
from spectral.plots.structure.frame import draw_frame
from spectral.plots.structure.plate import draw_plate
from spectral.plots.structure.walls import draw_walls
from spectral.plots.style import styled
from spectral.plots.waves.bands import draw_bands, draw_swept_bands
from spectral.plots.waves.dispersion import draw_dispersion
from spectral.plots.waves.scattering import draw_scattering, draw_swept_scattering

# Drawings come one at a time, each with the part of its file's name ("" for the main one).
Drawings = Iterator[tuple[str, Figure | Movie]]
Plotter = Callable[[Case, str, Output], Drawings]

PLOTTERS: dict[str, Plotter] = {
    "frequency_response": draw_responses,
    "time_response": draw_responses,
    "random_response": draw_random,
    "modes": draw_modes,
    "damped_modes": draw_damped_modes,
    "mode_comparison": draw_comparison,
    "dispersion": draw_dispersion,
    "scattering": draw_scattering,
    "field": draw_field,
    "static": draw_static,
    "buckling": draw_buckling,
    "bands": draw_bands,
}
# A swept type that is not listed here is drawn at the first point of its sweep.
SWEEP_PLOTTERS: dict[str, Plotter] = {
    "frequency_response": draw_swept_responses,
    "time_response": draw_swept_responses,
    "random_response": draw_swept_random,
    "scattering": draw_swept_scattering,
    "modes": draw_swept_modes,
    "damped_modes": draw_swept_modes,
    "static": draw_swept_static,
    "buckling": draw_swept_modes,
    "bands": draw_swept_bands,
}
# The load cases of these types are drawn together as a matrix, ahead of the figures of each.
MATRIX_TYPES = ("frequency_response", "time_response")
# Further load cases are drawn only when they are asked for by name.
MOST_LOAD_CASES = 12


def model_figure(case: Case) -> Figure:
    """The structure, with its supports, loads and probes."""
    title = case.title or "Model"
    with styled():
        if case.plate is None:
            return draw_frame(case, title)
        return (draw_walls if case.plate.walls else draw_plate)(case, case.plate, title)


def drawings_of(case: Case, name: str, output: Output, index: Index | None = None) -> Drawings:
    """The figures of an output, or of its slice at `index`: positions along named axes.

    Each load case is drawn as if it had been run alone.
    """
    index = dict(index or {})
    if cases := load_cases_in(output):
        chosen = index.pop(LOAD_CASE, slice(None))
        if isinstance(chosen, slice) and len(cases[chosen]) != 1:
            return _of_load_cases(case, name, output, index, chosen)
        place = chosen.indices(len(cases))[0] if isinstance(chosen, slice) else chosen
        output = select(output, {LOAD_CASE: place})
    case, title, output = titled_slice(case, name, output, index)
    plotters = SWEEP_PLOTTERS if swept(output) else PLOTTERS
    return in_style(plotters[output.type](case, title, output))


def _of_load_cases(case: Case, name: str, output: Output, index: Index, chosen: slice) -> Drawings:
    """The matrix of the `chosen` load cases, if their type has one, and then each by itself."""
    parts = list(file_parts(output).values())
    places = range(len(parts))[chosen]
    if places and output.type in MATRIX_TYPES:
        there, title, together = titled_slice(case, name, output, {**index, LOAD_CASE: chosen})
        if not swept(together):
            yield from in_style(draw_matrix(there, title, together))
    for place in places[:MOST_LOAD_CASES]:
        yield from under(parts[place], drawings_of(case, name, output, {**index, LOAD_CASE: place}))


def overlay_drawings(
    case: Case, title: str, output: Output, by_case: Sequence[Paired], origin: str
) -> Drawings:
    """Measured curves from the file `origin` over a response: the matrix if there are several load
    cases, and then each load case with its phases."""
    prefixes, title = [""], f"{title}, against {origin}"
    if several := len(by_case) > 1:
        prefixes = list(file_parts(output).values())
        yield from in_style(draw_matrix_overlay(case, title, output, by_case))
    for prefix, part, paired in zip(prefixes, each_load_case(output), by_case, strict=True):
        heading = title + f", load case {load_case_of(part)}" * several
        yield from under(prefix, in_style(draw_overlay(case, heading, part, paired)))


def titled_slice(case: Case, name: str, output: Output, index: Index) -> tuple[Case, str, Output]:
    """What a plotter takes for the slice at `index`: the case there, a title, and the results.

    A type with no plotter for sweeps is cut down to the first point in the slice that was solved.
    """
    output = _with_frequency_unit(case, name, output)
    first = _first_solved_in(output, index)
    if output.type not in SWEEP_PLOTTERS:
        index = {**index, **first}
    point = {key: at for key, at in first.items() if isinstance(index.get(key), int)}
    case = case_at(case, output, first) if point else case
    label, output = point_label(output, point), select(output, index)
    return case, _title(case, name, output, label), output


def _first_solved_in(output: Output, index: Index) -> dict[str, int]:
    """The first point of a sweep that lies within `index` and has results."""
    chosen = {
        name: np.ravel(np.arange(len(output[name]))[index.get(name, slice(None))]).tolist()
        for name in swept(output)
    }
    for point in solved_points(output):
        if all(at in chosen[name] for name, at in point.items()):
            return point
    if not all(chosen.values()):
        raise InputError("the slice holds no point of the sweep")
    point = {name: places[0] for name, places in chosen.items()}
    cause = pick(output.variables["sweep_failure"], point).values
    raise InputError(f"the sweep has no results at {point_label(output, point)}: {cause}")


def _with_frequency_unit(case: Case, name: str, output: Output) -> Output:
    """A frequency response, with the unit in which the case gives its frequencies."""
    if output.type != "frequency_response" or name not in case.analyses:
        return output
    given = case.as_given()["analyses"][name].get("frequencies", ())
    unit, _ = written_unit(given.values() if isinstance(given, dict) else given, "Hz")
    return replace(output, attrs={**output.attrs, WRITTEN_UNIT_PREFIX + "frequency": unit})


def under(prefix: str, drawings: Drawings) -> Drawings:
    """`drawings` with `prefix`, if there is one, before each part of a file's name."""
    return ((".".join(filter(None, (prefix, part))), drawing) for part, drawing in drawings)


def _title(case: Case, name: str, output: Output, point: str) -> str:
    """The case's title, over the analysis's name and type and the `point` of its sweep."""
    kind = output.type.replace("_", " ")
    analysis = kind if name == output.type else f"{name}: {kind}"
    if output.type == "field" and is_shaken(acting_loads(case, output)):
        analysis += " relative to the ground"  # a probe says so on its own axis
    if load_case := load_case_of(output):
        analysis += f", load case {load_case}"
    if "preload" in output.attrs:
        analysis += f", {preload_line(output)}"
    if point:
        analysis += f", {point}"
    closed_form = reference_line(output) if "reference_error" in output.variables else ""
    return "\n".join(" ".join(line.split()) for line in (case.title, analysis, closed_form) if line)


def in_style(drawings: Drawings) -> Drawings:
    """Make each drawing under the shared settings, which do not outlast it."""
    while True:
        with styled():
            drawing = next(drawings, None)
        if drawing is None:
            return
        yield drawing
