"""`spectral export`: an archive's results in other programs' formats."""

from pathlib import Path
from typing import Literal

from spectral.cli.terminal import complain, exit_code, say, warn
from spectral.errors import InputError, SpectralError, explained
from spectral.io.archive import read_archive
from spectral.io.export import export
from spectral.io.names import safe_names


def export_archive(path: Path, folder: Path, form: Literal["csv", "uff"]) -> int:
    """Write every analysis that has such a form, and return the exit code."""
    archive = read_archive(path)
    case, stems = archive.source.case, safe_names(archive.outputs)
    passed_over: dict[str, InputError] = {}
    errors: list[SpectralError] = []
    for name, output in archive.outputs.items():
        try:
            for file in export(f"{path.stem}_{stems[name]}", output, case, folder, form):
                say(f"wrote {file}")
        except InputError as error:
            passed_over[name] = error
        except Exception as error:
            errors.append(failure := explained(error))
            complain(failure, f"{name}: ")
    reasons = [f"{name}: {error}" for name, error in passed_over.items()]
    if len(passed_over) == len(archive.outputs):
        raise InputError(*reasons or [f"{path} holds no results"])
    warn(reasons, "passed over ")
    return exit_code(errors)
