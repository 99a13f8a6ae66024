"""Histories and mean squares from transfer functions, by plain sums at even steps."""

import numpy as np
from numpy.polynomial.legendre import leggauss


def pulse_transform(signal, s):
    """The Laplace transform of a load's Hann pulse or tone burst, by Gauss's rule."""
    duration = signal.get("duration") or signal["cycles"] / signal["frequency"]
    points, weights = leggauss(40 + int(abs(s).max() * duration / 3))
    t = duration * (points + 1) / 2
    values = np.sin(np.pi * t / duration) ** 2
    if signal["shape"] == "tone_burst":
        values *= np.sin(2 * np.pi * signal["frequency"] * t)
    return np.exp(-np.outer(s, t + signal.get("delay", 0))) @ (values * weights * duration / 2)


def history(spectrum, time, period, band, decay=0.0, signal=None):
    """The history (..., time) with this `spectrum` (..., s), or its response to a `signal`.

    The sum repeats after a `period` (s), weakened by exp(−`decay`), and fades out towards a `band`
    (Hz). A loss factor is not causal, and needs a long period with no decay.
    """
    samples, sigma = round(period / time[1]), decay / period
    period = samples * time[1]
    hertz = (np.arange(int(band * period)) + 0.5) / period
    s, fade = sigma + 2j * np.pi * hertz, np.sin(np.pi / 2 * np.fmin(4 - 4 * hertz / band, 1)) ** 2
    values = spectrum(s) * fade * (pulse_transform(signal, s) if signal else 1)
    values = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(0, -len(s) % samples)])
    folded = values.reshape(*values.shape[:-1], -1, samples).sum(axis=-2)
    summed = np.fft.ifft(folded, norm="forward")[..., : len(time)]
    return 2 / period * (summed * np.exp(s[0] * time)).real


def rms(transfer, psd, panels=300):
    """The RMS (probe,) of a `transfer` (probe, s), under a log-log `psd` of (Hz, level)."""
    corners, levels = np.log(psd).T
    edges = np.union1d(corners, np.linspace(corners[0], corners[-1], panels))
    (points, weights), half = leggauss(6), np.diff(edges)[:, None] / 2
    x = (edges[:-1, None] + half * (1 + points)).ravel()
    density = np.exp(x + np.interp(x, corners, levels))
    return np.sqrt(
        abs(transfer(2j * np.pi * np.exp(x))) ** 2 @ (density * (half * weights).ravel())
    )
