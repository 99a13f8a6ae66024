"""Pairing measured with computed modes, by the modal assurance criterion (MAC)."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import linear_sum_assignment

from spectral.api.correlation.sensors import sensor_shapes
from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.errors import InputError
from spectral.io.measured.mode_set import MeasuredModes
from spectral.model import Case
from spectral.model.faults import listed
from spectral.output import Output
from spectral.warning_names import named

# Modes whose frequencies differ by more than this factor are never paired.
WIDEST_RATIO = 2.0
# Modes with no shape are scored by a Gaussian of this width in their relative error in frequency.
USUAL_ERROR = 0.2
# Computed modes whose frequencies differ by less than this share are repeated.
REPEATED = 1e-5
# Two computed modes with a larger MAC between them look alike to the sensors.
ALIKE = 0.9
# A mixture of repeated modes that the sensors see less well than this share is not used.
FAINT_MIXTURE = 1e-3


def compare_modes(
    case: Case, output: Output, test: MeasuredModes, min_mac: float, distance: float | None
) -> Output:
    """For each measured mode, its computed one, their MAC and their error in frequency.

    The pairs have the largest sum of MAC / (1 + |ln of the ratio of frequencies|), which the
    Hungarian method finds. Modes with no measured shape are paired by frequency alone.
    """
    if not 0 <= min_mac <= 1:
        raise InputError(f"the least MAC must lie from 0 to 1, not {min_mac}")
    if distance is not None and not distance > 0:
        raise InputError(f"the distance must be greater than 0, not {distance}")
    damped = output.type == "damped_modes"
    hertz = abs(output["eigenvalue"]) / (2 * np.pi) if damped else np.asarray(output["frequency"])
    if not np.isfinite(hertz).any():
        raise InputError("these results hold no mode to compare")
    shapes = sensor_shapes(case, output, test, distance)
    matrix = mac_matrix(shapes.measured, shapes.computed)
    repeated = abs(hertz - hertz[:, None]) <= REPEATED * hertz
    macs = _with_mixtures(matrix, shapes.measured, shapes.computed, repeated)
    shapeless = np.count_nonzero(np.nan_to_num(shapes.measured), axis=1) == 0
    likeness = np.where(shapeless[:, None], 1.0, np.nan_to_num(macs))
    apart = _log_ratios(test.frequency, hertz)
    allowed = (likeness >= min_mac) & (likeness > 0) & (apart <= np.log(WIDEST_RATIO))
    # Among repeated modes, the one that is most alike by itself comes first.
    by_shape = (likeness + 1e-6 * np.nan_to_num(matrix)) / (1 + apart)
    # A Gaussian keeps close modes in order, and shifts no good pair to make room for a poor one.
    by_frequency = 0.1 * np.exp(-((apart / USUAL_ERROR) ** 2))
    scores = np.where(allowed, np.where(shapeless[:, None], by_frequency, by_shape), 0)
    rows, columns = linear_sum_assignment(scores, maximize=True)
    partner = np.full(len(test.frequency), -1)
    partner[rows] = np.where(allowed[rows, columns], columns, -1)

    def of_partner(values: Floats) -> Floats:
        chosen = np.broadcast_to(values, matrix.shape)[range(len(partner)), partner]
        return np.where(partner >= 0, chosen, np.nan)

    found, each = Output("mode_comparison"), ("measured_mode",)
    found.attrs = {"measured": test.name, "channels": shapes.measured.shape[1]}
    found.attrs["largest_offset"] = shapes.offset
    found.add_axis("measured_mode", test.number, "1")
    found.add_axis("mode", np.asarray(output["mode"]), "1")
    found.add("measured_frequency", test.frequency, each, "Hz")
    found.add("paired_mode", np.where(partner >= 0, output["mode"][partner], 0), each, "1")
    found.add("paired_frequency", of_partner(hertz), each, "Hz")
    found.add("frequency_error", of_partner(hertz) / test.frequency - 1, each, "1")
    found.add("mac", of_partner(macs), each, "1")
    found.add("measured_damping_ratio", test.damping_ratio, each, "1")
    if damped:
        found.add("paired_damping_ratio", of_partner(output["damping_ratio"]), each, "1")
    found.add("natural_frequency", hertz, ("mode",), "Hz")
    found.add("mac_matrix", matrix, ("measured_mode", "mode"), "1")
    found.warnings = [
        *test.warnings,
        *shapes.warnings,
        *_unpaired(test, hertz, macs, partner),
        *_doubtful(test, hertz, shapes.computed, partner, repeated, shapeless),
    ]
    return found


def mac_matrix(first: Complexes, second: Complexes) -> Floats:
    """The MAC, |aᴴb|² / (aᴴa·bᴴb), of all rows a and b of two sets of shapes (mode, channel).

    Channels that are NaN in either are left out. It is NaN where a has no motion in the rest, and 0
    where b has none.
    """
    a, b = np.nan_to_num(first), np.nan_to_num(second)
    own, other = abs(a) ** 2 @ np.isfinite(second).T, np.isfinite(first) @ abs(b.T) ** 2
    with np.errstate(invalid="ignore"):
        macs = abs(a.conj() @ b.T) ** 2 / own / np.where(other > 0, other, 1)
    return np.asarray(macs.clip(0, 1))


def _with_mixtures(
    matrix: Floats, measured: Complexes, computed: Complexes, repeated: Booleans
) -> Floats:
    """`matrix`, with the MAC of the best mixture for modes that share a frequency.

    Any mixture of those is a mode too, so a test need not find the ones that were computed.
    """
    macs = matrix.copy()
    for group in np.unique(repeated[repeated.sum(axis=1) > 1], axis=0):
        for row, shape in enumerate(measured):
            known = np.isfinite(shape) & np.isfinite(computed[group]).all(axis=0)
            basis, values = computed[group][:, known].T, shape[known]
            if values.any():
                nearest = basis @ np.linalg.lstsq(basis, values, FAINT_MIXTURE)[0]
                macs[row, group] = mac_matrix(values[None], nearest[None])[0, 0]
    return macs


def _log_ratios(first: Floats, second: Floats) -> Floats:
    """|ln(a / b)| for all frequencies a and b. It is infinite for a rigid-body mode."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = abs(np.log(first[:, None] / second))
    return np.where(np.isnan(ratios), np.inf, ratios)


def _unpaired(test: MeasuredModes, hertz: Floats, macs: Floats, partner: Integers) -> Iterator[str]:
    for row in np.flatnonzero((partner < 0) & (test.frequency > 0)):
        text = f"The measured mode {test.number[row]} ({test.frequency[row]:.6g} Hz) has no pair."
        if np.nan_to_num(macs[row]).any():
            best = int(np.nanargmax(macs[row]))
            text += (
                f" Most like it is mode {best + 1} ({hertz[best]:.6g} Hz), with a MAC of "
                f"{macs[row, best]:.2f}{', which is taken' * (best in partner)}."
            )
        elif np.isfinite(macs[row]).any():
            text += " No computed mode moves its sensors: check the axes of the test."
        if test.frequency[row] > np.nanmax(hertz):
            text += f" The computed modes end at {np.nanmax(hertz):.6g} Hz."
        yield named("mode_unpaired", text)


def _doubtful(
    test: MeasuredModes,
    hertz: Floats,
    computed: Complexes,
    partner: Integers,
    repeated: Booleans,
    shapeless: Booleans,
) -> Iterator[str]:
    """Warnings of pairs that rest on frequency, since the shapes cannot decide them."""
    near = _log_ratios(hertz, hertz) <= np.log(WIDEST_RATIO)
    confused = ((mac_matrix(computed, computed) > ALIKE) & near & ~repeated).any(axis=1)
    for chosen, cause in (
        (shapeless, "no shape was measured"),
        (confused[partner] & ~shapeless, "the sensors cannot tell nearby computed modes apart"),
    ):
        if numbers := [str(number) for number in test.number[chosen & (partner >= 0)]]:
            modes = f"mode{'s' * (len(numbers) > 1)} {listed(numbers)}"
            yield named(
                "paired_by_frequency",
                f"Frequency decided the pairing of the measured {modes}, as {cause}.",
            )
