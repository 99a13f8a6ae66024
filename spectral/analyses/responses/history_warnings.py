"""What a user should know about histories that are not simply within their tolerance."""

from collections.abc import Iterator, Sequence

import numpy as np

from spectral.model import Probe, TimeResponse
from spectral.model.faults import first_few, listed
from spectral.transforms.time.laplace import Inversion
from spectral.transforms.time.peaks import TruePeaks
from spectral.warning_names import named

_LISTED = 8  # probes in one warning
_MISSED_PEAK = 1.05  # times the largest sample


def _listed(entries: Sequence[str]) -> str:
    return listed(first_few(entries, _LISTED))


def sample_warnings(
    probes: Sequence[Probe], analysis: TimeResponse, result: Inversion, peaks: TruePeaks
) -> Iterator[str]:
    """One warning for each way in which samples fall short, with the probes that it concerns."""
    names = [f'"{probe.name}"' for probe in probes]
    share, samples = result.relative_error, result.histories.shape[1]
    missed = share > analysis.tolerance
    if limited := [
        f"{names[k]} (estimated error {share[k]:.2g} of its largest sample; {result.unsettled[k]} "
        f"of {samples} samples still changing)"
        for k in np.flatnonzero(result.limited)
    ]:
        limit = "max_frequency" if analysis.max_frequency else "the default bandwidth limit"
        yield named(
            "band_limited",
            f"The tolerance {analysis.tolerance:g} was not met within {limit}, so the result is "
            f"band-limited to {result.plan.bandwidth:.4g} Hz for {_listed(limited)}. A response "
            "with jumps or impulses may converge at no bandwidth: use a smoother signal or some "
            "damping, give the probe a low_pass, or set a higher max_frequency.",
        )
    if rough := [f"{names[k]} ({share[k]:.2g})" for k in np.flatnonzero(missed & ~result.limited)]:
        yield named(
            "history_rounding",
            f"The tolerance {analysis.tolerance:g} was not met: rounding and wrap-around leave an "
            f"estimated error, as a share of the largest sample, at {_listed(rough)}. Ask for a "
            "looser tolerance, or a duration that takes in the main response.",
        )
    if silent := [
        f"{names[k]} (below {result.error[k]:.1g} {probes[k].unit})"
        for k in np.flatnonzero(result.silent & (peaks.value == 0)).tolist()
    ]:
        yield named(
            "zero_response",
            "Within the duration the response cannot be told from zero, and is given as zero, "
            f"at {_listed(silent)}.",
        )
    if anchored := [names[k] for k in np.flatnonzero(result.anchored)]:
        yield named(
            "loss_factor_offset",
            f"With a loss factor the Fourier integral diverges at 0 Hz for {_listed(anchored)}, "
            "so each load's response is measured from its value when that load starts. Viscous "
            "(Rayleigh) damping needs no such convention.",
        )
    if impulsive := [names[k] for k in np.flatnonzero(result.impulsive)]:
        yield named(
            "impulse_left_out",
            f"An ideal impulse passes straight into {_listed(impulsive)}, where no bandwidth can "
            "show it. The samples leave that spike out, and give the value just after it.",
        )


def peak_warnings(
    probes: Sequence[Probe], analysis: TimeResponse, result: Inversion, peaks: TruePeaks
) -> Iterator[str]:
    """Warnings of true peaks that the samples miss, and of those that did not converge."""
    size, largest = np.abs(peaks.value), np.abs(result.histories).max(axis=1)
    share = peaks.relative_error
    unsettled = share > analysis.tolerance
    # Samples that are in doubt have a warning already, and their error might explain the gap.
    sound = ~result.limited & (result.relative_error <= analysis.tolerance)
    missed = (size - result.error * ~sound > _MISSED_PEAK * largest) & ~(unsettled & ~sound)

    def entry(k: int) -> str:
        unit = "" if probes[k].unit == "1" else f" {probes[k].unit}"
        return (
            f'"{probes[k].name}" ({"at least " * bool(unsettled[k])}{size[k]:.4g}{unit} at '
            f"{peaks.time[k]:.6g} s; largest sample {largest[k]:.4g}{unit})"
        )

    if entries := [entry(k) for k in np.flatnonzero(missed).tolist()]:
        yield named(
            "peak_between_samples",
            f"The samples miss the true peak of {_listed(entries)}. "
            f"Read true_peak, or take a step shorter than {analysis.step:g} s.",
        )
    if rough := [
        f'"{probes[k].name}" ({share[k]:.2g})'
        for k in np.flatnonzero(unsettled & sound & ~missed & ~peaks.unbounded).tolist()
    ]:
        yield named(
            "peak_unsettled",
            f"The samples meet the tolerance {analysis.tolerance:g}, but the true peak between "
            f"them has a larger estimated error, as a share of it, at {_listed(rough)}. Use a "
            "smoother signal, some damping or a shorter duration, or set a higher max_frequency.",
        )
