"""The stationary response to random loads: spectral densities and RMS values."""

import numpy as np

from spectral.analyses.messages import first_warnings, share_text
from spectral.analyses.responses.load_case_axis import add_probes
from spectral.analyses.responses.transfer_surrogate import TransferSurrogate
from spectral.analyses.structure import loaded_structure
from spectral.arrays import Floats
from spectral.context import Context
from spectral.model import Case, RandomResponse
from spectral.model.case_tables import probe_key
from spectral.model.load_cases import load_case_groups, load_sizes
from spectral.model.spectra import density_unit
from spectral.model.values import expand
from spectral.output import Output
from spectral.solvers.surrogate import LEAST_DAMPING, Surrogate
from spectral.transforms.mean_square import MeanSquares, PowerLaws, mean_squares
from spectral.warning_names import named

# The relative error of the response at a given frequency, if the tolerance asks for no less.
_REPORTED = 4e-7
# Unless it is given frequencies, a spectrum is reported at so many that are evenly spaced on a log
# axis, and at these distances from each sharper peak, in half-power half-widths.
_EVEN_POINTS = 500
_FLANK = np.array([0.5, 1, *2.0 * 3 ** np.arange(24)])


def random_response(case: Case, analysis: RandomResponse, context: Context) -> Output:
    """Every probe's one-sided spectral density and RMS, under uncorrelated load cases."""
    spectra = [PowerLaws(*np.transpose(rows)) for rows in analysis.psd.values()]
    tolerance, probes = analysis.tolerance, len(case.probes)

    def levels(hertz: Floats) -> Floats:
        return np.array([spectrum(hertz) for spectrum in spectra])

    structure = loaded_structure(case, load_case_groups(case, analysis))
    surrogate = TransferSurrogate(structure, analysis.bands, tolerance, context)
    corners = np.concatenate([spectrum.corners() for spectrum in spectra])
    found = mean_squares(surrogate.fitted, lambda x: np.tile(levels(x), (probes, 1)), corners)
    found = MeanSquares._make(each.reshape(probes, len(spectra)) for each in found)
    square = found.value.sum(axis=1)
    error = np.divide(found.error.sum(axis=1), 2 * square, out=np.zeros(probes), where=square > 0)
    error = np.where(np.isinf(square), np.nan, np.minimum(error, 1))

    given = analysis.frequencies
    hertz = expand(given) if given else _revealing_frequencies(surrogate.fitted, corners)
    level = levels(hertz)
    driven = level.any(axis=0)
    # Frequencies that nobody asked for are not worth a further solve.
    values, share = surrogate.at(hertz[driven], min(_REPORTED, tolerance / 2) if given else 1.0)
    parts = np.where(level[:, driven] > 0, level[:, driven] * abs(values) ** 2, 0)
    psd, psd_error = np.zeros((2, probes, len(hertz)))
    psd[:, driven], psd_error[:, driven] = parts.sum(axis=1), (2 * share * parts).sum(axis=1)
    np.divide(psd_error, psd, out=psd_error, where=psd != 0)

    output = Output(analysis.type, attrs={"tolerance": tolerance, "solves": surrogate.solves})
    output.add_axis("frequency", hertz, "Hz")
    unit = add_probes(output, case)
    output.add("psd", psd, ("probe", "frequency"), density_unit(unit))
    output.add("rms", np.sqrt(square), ("probe",), unit)
    output.add("error_estimate", error, ("probe",), "1")
    output.add("psd_error", np.minimum(psd_error, 1), ("probe", "frequency"), "1")
    _add_loads(output, case, dict(zip(analysis.psd, spectra, strict=True)))
    output.warnings += [*surrogate.warnings, *_rms_warnings(case, found, error, tolerance)]
    output.warnings += surrogate.point_warnings if given else []
    if not driven.any():
        text = "frequencies: None lies where a load has any power, so the spectra are all 0."
        output.warnings.append(named("random_outside", f"{text} The RMS values are not affected."))
    return output


def _add_loads(output: Output, case: Case, spectra: dict[str, PowerLaws]) -> None:
    """The PSD and RMS of the largest load in each load case, by which a slip in a unit is seen."""
    largest = [max(load_sizes(case, name)) for name in spectra]
    rms = [
        size * np.sqrt(each.area())
        for (size, _), each in zip(largest, spectra.values(), strict=True)
    ]
    units = [unit for _, unit in largest]
    unit = units[0] if len(set(units)) == 1 else "SI"
    psd = [
        size**2 * each(output["frequency"])
        for (size, _), each in zip(largest, spectra.values(), strict=True)
    ]
    output.add_axis("excitation", list(spectra))
    output.add("excitation_rms", rms, ("excitation",), unit)
    output.add("excitation_psd", psd, ("excitation", "frequency"), density_unit(unit))
    output.add("excitation_unit", units, ("excitation",))


def _revealing_frequencies(surrogate: Surrogate, corners: Floats) -> Floats:
    """Frequencies (Hz) at which a curve shows every corner, and every peak at its full height."""
    low, high = corners.min(), corners.max()
    hertz, step = (
        [corners, np.geomspace(low, high, _EVEN_POINTS)],
        np.log(high / low) / _EVEN_POINTS,
    )
    for pole in np.concatenate([piece.peaks() for piece in surrogate.pieces]):
        # An undamped peak has no top, so it is drawn as far as rounding allows.
        undamped = abs(pole.imag) < LEAST_DAMPING * pole.real
        offsets = _FLANK * (1e-5 * pole.real if undamped else abs(pole.imag))
        offsets = offsets[offsets < 3 * step * pole.real]
        if len(offsets):
            hertz += [
                pole.real + offsets,
                pole.real - offsets,
                np.full(int(not undamped), pole.real),
            ]
    return np.unique(np.concatenate(hertz).clip(low, high))


def _rms_warnings(case: Case, found: MeanSquares, error: Floats, tolerance: float) -> list[str]:
    """Warnings of the RMS values that are infinite, and of those that miss the tolerance."""

    def infinite(probe: int) -> str:
        return (
            f"{probe_key(case, probe)}: Its RMS is infinite, since the loads drive a resonance at "
            f"{np.nanmin(found.undamped[probe]):.7g} Hz that nothing damps. Add damping, such as a "
            "material's loss_factor."
        )

    def inexact(probe: int) -> str:
        return (
            f"{probe_key(case, probe)}: Its RMS may be off by {share_text(error[probe])} of "
            f"itself, which misses the tolerance of {tolerance:g}. Most of that arises near "
            f"{found.worst[probe, found.error[probe].argmax()]:.7g} Hz, where the response is lost "
            "in rounding or unbounded, as at an undamped cut-on. Add damping, or loosen the "
            "tolerance."
        )

    return [
        *first_warnings("random_unbounded", np.flatnonzero(np.isnan(error)).tolist(), infinite),
        *first_warnings("random_tolerance", np.flatnonzero(error > tolerance).tolist(), inexact),
    ]
