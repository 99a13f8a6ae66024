"""Which figures a model and each type of output have."""

from collections.abc import Callable, Iterator

from matplotlib.figure import Figure

from spectral.io.curves import case_at
from spectral.io.labels import Index, first_solved, point_label, reference_line, select, swept
from spectral.model import Case
from spectral.model.relative_motion import shows_relative_motion
from spectral.output import Output
from spectral.plots.dispersion import draw_dispersion
from spectral.plots.field import draw_field
from spectral.plots.files import Movie
from spectral.plots.frame import draw_frame
from spectral.plots.mac import draw_comparison
from spectral.plots.modes import draw_damped_modes, draw_modes
from spectral.plots.plate import draw_plate
from spectral.plots.responses import draw_responses
from spectral.plots.style import styled
from spectral.plots.sweeps import draw_swept_modes, draw_swept_responses

# Drawings come one at a time, each with the part of its file's name ("" for the main one).
Drawings = Iterator[tuple[str, Figure | Movie]]
Plotter = Callable[[Case, str, Output], Drawings]

PLOTTERS: dict[str, Plotter] = {
    "frequency_response": draw_responses,
    "time_response": draw_responses,
    "modes": draw_modes,
    "damped_modes": draw_damped_modes,
    "mode_comparison": draw_comparison,
    "dispersion": draw_dispersion,
    "field": draw_field,
}
# A swept type that is not listed here is drawn at the first point of its sweep.
SWEEP_PLOTTERS: dict[str, Plotter] = {
    "frequency_response": draw_swept_responses,
    "time_response": draw_swept_responses,
    "modes": draw_swept_modes,
    "damped_modes": draw_swept_modes,
}


def model_figure(case: Case) -> Figure:
    """The structure, with its supports, loads and probes."""
    title = case.title or "Model"
    with styled():
        return (
            draw_frame(case, title) if case.plate is None else draw_plate(case, case.plate, title)
        )


def drawings_of(case: Case, name: str, output: Output, index: Index | None = None) -> Drawings:
    """The figures of an output, or of its slice at `index`: positions along named axes."""
    index = dict(index or {})
    if output.type not in SWEEP_PLOTTERS:
        index = first_solved(output) | index
    point = {key: at for key, at in index.items() if key in swept(output) and isinstance(at, int)}
    title = title_of(case, name, output)
    if point:
        title += f", {point_label(output, point)}"
        case = case_at(case, output, point)
    output = select(output, index)
    if "reference_error" in output.variables:
        title += f"\n{reference_line(output)}"
    plotter = (SWEEP_PLOTTERS if swept(output) else PLOTTERS).get(output.type)
    return in_style(plotter(case, title, output)) if plotter else iter(())


def title_of(case: Case, name: str, output: Output) -> str:
    """The case's title, over the analysis's name and type."""
    kind = output.type.replace("_", " ")
    analysis = kind if name == output.type else f"{name}: {kind}"
    if output.type == "field" and shows_relative_motion(case, output.type):
        analysis += " relative to the ground"  # a probe says so on its own axis
    return "\n".join(" ".join(line.split()) for line in (case.title, analysis) if line)


def in_style(drawings: Drawings) -> Drawings:
    """Make each drawing under the shared settings, which do not outlast it."""
    while True:
        with styled():
            drawing = next(drawings, None)
        if drawing is None:
            return
        yield drawing
