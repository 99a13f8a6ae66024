"""`spectral export`: an archive's results in other programs' formats."""

from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np

from spectral.cli.terminal import complain, exit_code, remark, say, warn
from spectral.context import Context
from spectral.errors import InputError, SpectralError, explained
from spectral.io.archive import read_archive
from spectral.io.export import export
from spectral.io.labels import with_all_axes
from spectral.io.load_cases import chosen_load_case
from spectral.io.names import safe_names
from spectral.model import Case
from spectral.output import Output
from spectral.warning_names import named, sift


def export_archive(
    path: Path, folder: Path, form: Literal["csv", "uff", "vtk"], load_case: str | None = None
) -> int:
    """Write every analysis that has such a form, or one load case, and return the exit code."""
    archive = read_archive(path)
    case, stems = archive.source.case, safe_names(archive.outputs)
    outputs = chosen_load_case(archive.outputs, load_case)
    passed_over: dict[str, InputError] = {}
    errors: list[SpectralError] = []
    write = partial(export, format=form)
    if form == "vtk":
        from spectral.scene import vtk

        write = partial(vtk.write_results)
        for file in vtk.write_model(path.stem, case, folder):
            say(f"wrote {file}")
    for name, (part, output) in outputs.items():
        stem = "_".join(filter(None, (path.stem, stems[name], part)))
        try:
            if form == "uff" and output.type == "damped_modes":
                output = _for_synthesis(case, name, output)
            if form == "uff" and "further_shape" in output.variables:
                lack = "UFF holds only the six dofs of a shape. For the further fields, export CSV."
                warn(sift([named("fields_not_exported", lack)], case.accept, name)[0], f"{name}: ")
            for file in write(stem, output, case, folder):
                say(f"wrote {file}")
        except InputError as error:
            passed_over[name] = error
        except Exception as error:
            errors.append(failure := explained(error))
            complain(failure, f"{name}: ")
    reasons = [f"{name}: {error}" for name, error in passed_over.items()]
    if len(passed_over) == len(outputs) and form != "vtk":  # which has written the model
        raise InputError(*reasons or [f"{path} holds no results"])
    warn(reasons, "passed over ")
    return exit_code(errors)


def _for_synthesis(case: Case, name: str, output: Output) -> Output:
    """Damped modes with their modal A, and a warning of what their sum will lack."""
    if not {"shape", "node_shape"} & output.variables.keys():
        return output
    if "modal_a" not in output.variables:
        from spectral.analyses.run import run_analysis

        remark(f"{name}: the archive has no modal A, so its modes are solved again.")
        output = with_all_axes(run_analysis(case, name, Context()))
    rigid = (
        output["rigid_modes"] if "rigid_modes" in output.variables else output.attrs["rigid_modes"]
    )
    if np.any(np.asarray(rigid) > 0) or np.isfinite(output["real_root"]).any():
        lack = (
            "UFF holds only the modes that oscillate. A response synthesised from them will lack "
            "the model's rigid-body or overdamped motion: export a frequency response instead."
        )
        warn(sift([named("modes_not_exported", lack)], case.accept, name)[0], f"{name}: ")
    return output
