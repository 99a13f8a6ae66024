"""Which figures a model and each type of output have."""

from collections.abc import Callable, Iterator

from matplotlib.figure import Figure

from spectral.io.curves import case_at
from spectral.io.labels import (
    Index,
    first_solved,
    point_label,
    preload_line,
    reference_line,
    select,
    swept,
)
from spectral.io.load_cases import acting_loads, file_parts, load_case_of, load_cases_in
from spectral.model import Case
from spectral.model.relative_motion import is_shaken
from spectral.output import LOAD_CASE, Output
from spectral.plots.fields.field import draw_field
from spectral.plots.files import Movie
from spectral.plots.modes.mac import draw_comparison
from spectral.plots.modes.modes import draw_buckling, draw_damped_modes, draw_modes
from spectral.plots.responses.matrix import draw_matrix
from spectral.plots.responses.probes import draw_responses
from spectral.plots.responses.random_response import draw_random, draw_swept_random
from spectral.plots.statics import draw_static
from spectral.plots.structure.frame import draw_frame
from spectral.plots.structure.plate import draw_plate
from spectral.plots.structure.walls import draw_walls
from spectral.plots.style import styled
from spectral.plots.sweeps import draw_swept_modes, draw_swept_responses, draw_swept_static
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
# What draws all the load cases of a type together, ahead of the figures of each.
MATRIX_PLOTTERS: dict[str, Plotter] = {
    "frequency_response": draw_matrix,
    "time_response": draw_matrix,
}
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
    return _drawn(case, name, output, index, PLOTTERS, SWEEP_PLOTTERS)


def _drawn(
    case: Case,
    name: str,
    output: Output,
    index: Index,
    plotters: dict[str, Plotter],
    sweep_plotters: dict[str, Plotter],
) -> Drawings:
    if output.type not in SWEEP_PLOTTERS:
        index = {**first_solved(output), **index}
    point = {key: at for key, at in index.items() if key in swept(output) and isinstance(at, int)}
    title = title_of(case, name, output)
    if point:
        title += f", {point_label(output, point)}"
        case = case_at(case, output, point)
    output = select(output, index)
    if "reference_error" in output.variables:
        title += f"\n{reference_line(output)}"
    plotter = (sweep_plotters if swept(output) else plotters).get(output.type)
    return in_style(plotter(case, title, output)) if plotter else iter(())


def _of_load_cases(case: Case, name: str, output: Output, index: Index, chosen: slice) -> Drawings:
    parts = list(file_parts(output).values())
    places = range(len(parts))[chosen]
    if places and output.type in MATRIX_PLOTTERS:
        yield from _drawn(case, name, output, {**index, LOAD_CASE: chosen}, MATRIX_PLOTTERS, {})
    for place in places[:MOST_LOAD_CASES]:
        yield from under(parts[place], drawings_of(case, name, output, {**index, LOAD_CASE: place}))


def under(prefix: str, drawings: Drawings) -> Drawings:
    """`drawings` with `prefix`, if there is one, before each part of a file's name."""
    return ((".".join(filter(None, (prefix, part))), drawing) for part, drawing in drawings)


def title_of(case: Case, name: str, output: Output) -> str:
    """The case's title, over the analysis's name and type."""
    kind = output.type.replace("_", " ")
    analysis = kind if name == output.type else f"{name}: {kind}"
    if output.type == "field" and is_shaken(acting_loads(case, output)):
        analysis += " relative to the ground"  # a probe says so on its own axis
    if load_case := load_case_of(output):
        analysis += f", load case {load_case}"
    if "preload" in output.attrs:
        analysis += f", {preload_line(output)}"
    return "\n".join(" ".join(line.split()) for line in (case.title, analysis) if line)


def in_style(drawings: Drawings) -> Drawings:
    """Make each drawing under the shared settings, which do not outlast it."""
    while True:
        with styled():
            drawing = next(drawings, None)
        if drawing is None:
            return
        yield drawing
