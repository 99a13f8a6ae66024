"""`spectral plot --against`: an archive's responses under measured ones."""

from pathlib import Path

from spectral.api.overlay.matching import Measurement, curves_in, is_comparable, lay_over
from spectral.cli.plot import Plotting
from spectral.cli.terminal import exit_code, warn
from spectral.errors import InputError
from spectral.io.archive import read_archive
from spectral.io.load_cases import chosen_load_case, each_load_case, file_parts
from spectral.model import Case
from spectral.output import Output
from spectral.plots.figures import Drawings, in_style, title_of, under
from spectral.plots.responses.overlay import MOST_CURVES, Paired, draw_matrix_overlay, draw_overlay
from spectral.warning_names import named, sift


def plot_against(
    path: Path,
    folder: Path,
    ending: str,
    measured: Measurement,
    convert: bool,
    load_case: str | None = None,
) -> int:
    """Overlay every response that the measurement fits, and return the exit code."""
    archive = read_archive(path)
    outputs = {name: output for name, output in archive.outputs.items() if is_comparable(output)}
    if not outputs:
        raise InputError(f"{path} holds no frequency or time response outside a sweep")
    chosen = chosen_load_case(outputs, load_case)
    outputs = {name: output for name, (_, output) in chosen.items()}
    curves, warnings = curves_in(measured)
    case = archive.source.case
    warn(sift(warnings, case.accept)[0])
    found = lay_over(case, outputs, curves, convert)
    if not found.pairings:
        other_domain = (
            f"it was read as a function of {curves[0].domain}, and no analysis here is one. "
            "If that is a misreading, say what its columns are with --columns"
        )
        raise InputError(
            f"nothing in {measured.path} can be drawn over {path}:",
            *(found.reasons[:5] or [other_domain]),
        )
    warn(sift(found.warnings, case.accept)[0])
    plotting = Plotting(folder / path.name, ending)
    for name, by_case in found.pairings.items():
        if any(len(fitting) > MOST_CURVES for paired in by_case for fitting in paired.values()):
            more = f"only the first {MOST_CURVES} curves are drawn: choose one with --column"
            warn(sift([named("measured_curve_skipped", more)], case.accept, name)[0])
        part, output = chosen[name]
        drawings = _drawings(case, name, output, by_case, measured.path.name)
        plotting.analysis(archive, name, in_style(under(part, drawings)))
    return exit_code(plotting.errors)


def _drawings(
    case: Case, name: str, output: Output, by_case: list[Paired], origin: str
) -> Drawings:
    """The matrix if there are several load cases, and then each of them with its phases."""
    prefixes = [""]
    if len(by_case) > 1:
        prefixes = list(file_parts(output).values())
        yield from draw_matrix_overlay(case, title_of(case, name, output), output, by_case, origin)
    for prefix, part, paired in zip(prefixes, each_load_case(output), by_case, strict=True):
        yield from under(
            prefix, draw_overlay(case, title_of(case, name, part), part, paired, origin)
        )
