"""`spectral compare`: an archive's modes beside measured ones."""

from pathlib import Path

from spectral.api.correlation.compare import MODE_TYPES, compare_with_test
from spectral.api.selection import chosen_analyses
from spectral.api.summaries.summary import summarise
from spectral.cli.plot import Plotting
from spectral.cli.terminal import complain, exit_code, say, warn
from spectral.errors import InputError, SpectralError
from spectral.io.archive import read_archive
from spectral.io.export import export
from spectral.io.labels import swept
from spectral.io.names import safe_names
from spectral.plots.figures import drawings_of


def compare_archive(
    path: Path,
    measured: Path,
    analysis: str | None,
    min_mac: float,
    distance: str | None,
    folder: Path,
    ending: str | None,
    csv: bool,
) -> int:
    """Compare one analysis of modes or all, and return the exit code. No `ending` draws nothing."""
    archive = read_archive(path)
    case, outputs = archive.source.case, archive.outputs
    names = [name for name in chosen_analyses(case, analysis) if name in outputs]
    if analysis is None:
        names = [name for name in names if outputs[name].type in MODE_TYPES]
        names = [name for name in names if not swept(outputs[name])] or names
    if not names:
        raise InputError(f"{path} holds no results of {analysis or 'modes or damped_modes'}")
    plotting, errors = Plotting(folder / path.name, ending or ""), dict[str, SpectralError]()
    for name in names:
        try:
            found = compare_with_test(case, name, outputs[name], measured, min_mac, distance, {})
        except InputError as error:
            errors[str(error)] = error  # a fault of the file is told once
            continue
        say(summarise(name, found).text())
        warn(found.warnings, f"{name}: ")
        if csv:
            stem = f"{path.stem}_{safe_names(outputs)[name]}_compared"
            for file in export(stem, found, case, folder, "csv"):
                say(f"wrote {file}")
        if ending:
            plotting.analysis(archive, name, drawings_of(case, name, found))
    for failure in errors.values():
        complain(failure)
    return exit_code([*errors.values(), *plotting.errors])
