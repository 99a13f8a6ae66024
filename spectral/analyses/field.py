"""The motion of a whole plate or frame, at frequencies or through time."""

from dataclasses import replace

import numpy as np

from spectral.analyses.fields.field_places import ROOM, Places, blocks
from spectral.analyses.messages import (
    listed_frequencies,
)
from spectral.analyses.structure import loaded_structure
from spectral.arrays import Floats
from spectral.context import Context
from spectral.model import Case, WaveField
from spectral.model.load_cases import load_case_groups
from spectral.model.values import expand
from spectral.output import LOAD_CASE, Output
from spectral.warning_names import named

# Places that are solved together, at as many frequencies as there is then room for.
_BLOCK = 8192


def field(case: Case, analysis: WaveField, context: Context) -> Output:
    """The field, its peak at each time or frequency, and its error as a share of the peak."""
    if not analysis.load_cases:
        return _one_case(case, analysis, context)
    # Each load case has its own peak and its own band, and only one is held in memory at a time.
    output, count = Output("field"), len(analysis.load_cases)
    output.add_axis(LOAD_CASE, list(analysis.load_cases))
    for index, name in enumerate(analysis.load_cases):
        alone = analysis.model_copy(update={"load_cases": (name,)})
        part = _one_case(case, alone, replace(context, allocate=np.zeros))
        for key, variable in part.variables.items():
            values, dims = variable.values, variable.dims
            if key != "error_estimate" and (key in dims or dims[0] not in ("time", "frequency")):
                output.variables[key] = variable
                continue
            if not index:
                allocate = context.allocate if len(dims) > 1 else np.zeros
                storage = allocate((count, *values.shape), values.dtype)
                output.add(key, storage, (LOAD_CASE, *dims), variable.units)
            output[key][index] = values
        for key, value in part.attrs.items():
            output.attrs[key] = max(value, output.attrs.get(key, value))
        output.warnings += [f'Load case "{name}": {warning}' for warning in part.warnings]
    return output


def _one_case(case: Case, analysis: WaveField, context: Context) -> Output:
    output = Output("field", attrs={"tolerance": analysis.tolerance})
    if analysis.frequencies is not None:
        structure = loaded_structure(case, load_case_groups(case, analysis))
        places = structure.places(analysis, context)
        accuracy = analysis.tolerance * structure.field_accuracy
        _add_steady(output, places, expand(analysis.frequencies), accuracy, context)
    else:
        from spectral.analyses.fields.field_history import add_history
        from spectral.analyses.transfers.history_inputs import signal_groups

        waveforms, groups = signal_groups(case, analysis)
        structure = loaded_structure(case, [numbers for *_, numbers in groups])
        places = structure.places(analysis, context)
        add_history(output, places, waveforms, analysis, context, structure.costly_above)
    places.label(output)
    return output


def _add_steady(
    output: Output, places: Places, hertz: Floats, accuracy: float, context: Context
) -> None:
    storage = context.allocate((len(hertz), *places.shape), complex)
    peak, error = np.full((2, len(hertz)), np.nan)
    undefined = np.zeros(len(hertz), dtype=bool)
    done, chunk = 0, (getattr(storage, "chunks", None) or (1,))[0]
    for block in blocks(places, _BLOCK, storage):
        reader, step = places.reader(block.numbers.ravel(), accuracy), ROOM // block.numbers.size
        step -= step % chunk if step > chunk else 0
        for start in range(0, len(hertz), step):
            at = slice(start, start + step)
            values, worst = reader.solve(2j * np.pi * hertz[at])
            if places.conservative:
                values.imag[np.isfinite(values)] = 0
            block.store(storage, at, values[:, 0])
            peak[at] = np.fmax(peak[at], np.fmax.reduce(abs(values), axis=(0, 1)))
            error[at] = np.fmax(error[at], worst)
            undefined[at] |= np.isnan(values).any(axis=(0, 1))
            done += values.size
            context.progress(done, storage.size)

    share = np.divide(error, np.maximum(peak, error), out=0 * peak, where=error != 0)
    output.add_axis("frequency", hertz, "Hz")
    output.add(places.name, storage, ("frequency", *places.dims), places.units)
    output.add("peak", peak, ("frequency",), places.peak_unit)
    output.add("error_estimate", share, ("frequency",), "1")
    if (in_part := undefined & (hertz == 0) & ~np.isnan(peak)).any():
        output.warnings.append(
            named(
                "free_motion",
                "At 0 Hz the field gets NaN where the structure is free to move. No load drives "
                "that motion, so the rest is the static answer. Hold it, or leave out 0 Hz.",
            )
        )
    if (singular := undefined & ~in_part).any():
        output.warnings.append(
            named(
                "field_unbounded",
                f"The field is unbounded at {listed_frequencies(hertz[singular])}, which gets NaN: "
                "the structure is free to move there, and nothing damps it.",
            )
        )
    if (missed := share > float(output.attrs["tolerance"])).any():
        output.warnings.append(
            named(
                "field_tolerance",
                f"The tolerance is not met at {listed_frequencies(hertz[missed])}. The error may "
                f"reach {share[missed].max():.0e} of the field's peak.",
            )
        )
