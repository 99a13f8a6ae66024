"""`spectral plot --against`: an archive's responses under measured ones."""

from pathlib import Path

from spectral.api.overlay.drawing import overlays
from spectral.api.overlay.matching import Measurement, is_comparable
from spectral.cli.plot import Plotting
from spectral.cli.terminal import exit_code, warn
from spectral.errors import InputError
from spectral.io.archive import read_archive
from spectral.io.load_cases import chosen_load_case
from spectral.plots.figures import titled_slice, under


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
    case, plotting = archive.source.case, Plotting(folder / path.name, ending)
    titled = {name: titled_slice(case, name, own, {})[1:] for name, (_, own) in chosen.items()}
    for name, drawings in overlays(case, titled, measured, convert, str(path), warn).items():
        part, _ = chosen[name]
        plotting.analysis(archive, name, under(part, drawings()))
    return exit_code(plotting.errors)
