"""The truncation error: how much of the response lies beyond the bandwidth reached.

A quiet octave proves nothing, so the transfer function is sampled sparsely up to a very high
frequency, in cells of equal ratio. Its size there, times the signal's, bounds the forced response.
Its roughness from cell to cell (a sixth difference) shows resonances, by their skirts, and echoes.
This content is scaled by how much the content of the last two bands really changed the samples.
Several signals have made that change together, so it is shared out among them in the worst way.
The scheme is a heuristic of this program's own.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from spectral.arrays import EPSILON, Booleans, Complexes, Floats, Integers
from spectral.transforms.time.asymptote import Asymptote
from spectral.transforms.time.signals import Waveform
from spectral.transforms.time.window import FEWEST_POINTS, GROWTH, Window, taper

TransferFunction = Callable[[Complexes], Complexes]

_CELLS = 4  # in each step of the bandwidth
_RATIO = GROWTH ** (1 / _CELLS)
_PLACES = np.array([0.17, 0.52, 0.81])  # in a cell; the least of three ignores a hit on a peak
_ORDER = 6  # of the difference that takes out the smooth part
_ROUNDING = 1e-9  # a remainder below this share of the asymptote is noise
# On the expected error. Empirical: of the first 300 seeded problems, 2 claim a tolerance that they
# miss if this is 1, and none if it is 2.
_SAFETY = 2.0
# A band with this many times the content of the last ones counts in full, unscaled. A guess:
# on those problems, leaving the rule out changes neither the median error nor the worst.
_SURPRISE = 8.0
# Free vibrations add in step (the 1-norm) at a wavefront, and at random (the 2-norm) among many
# modes. This norm lies between. A guess: the 2-norm does as well on those problems.
_RINGING_NORM = 1.3
# Ringing that builds up counts in full, or as so many times what is expected. Empirical: of 200
# trains of pulses in step with an undamped mode, 8 have more than their estimate if this is 1.
_BUILD_UP = 4.0


def _edges(window: Window, top: float) -> Floats:
    """The cells' edges (rad/s), from below the narrowest band up to `top`."""
    low = 2 * np.pi / window.period * FEWEST_POINTS / GROWTH**2
    steps = math.ceil(math.log(top / low) / math.log(GROWTH))
    edges: Floats = low * _RATIO ** np.arange(_CELLS * max(steps, 8) + 1.0)
    return edges


def look_ahead_limit(
    window: Window, signals: Sequence[Waveform], tolerance: float, most: int
) -> float:
    """How far (rad/s) to look, for a search that ends at `most` points.

    That is 100 times beyond its end, or only as far as smooth signals have any content.
    """
    limit = 2 * np.pi * most / window.period
    own = max([2 * np.pi * each.frequency for each in signals], default=0.0)
    edges = _edges(window, min(max(100 * limit, 30 * own), 1e5 * limit))
    if any(each.sharp for each in signals):
        return float(edges[-1])
    needed = _CELLS * 8
    for signal in signals:
        beyond = np.cumsum(signal.envelope(edges, window.duration)[0][::-1])[::-1]
        needed = max(needed, int(np.sum(beyond > 1e-3 * tolerance * beyond[0])))
    return float(edges[needed])


class TruncationEstimate:
    """How much response each band of frequencies up to `top` (rad/s) can hold, for each output and
    signal, once the `asymptote` is taken out of the `transfer` function."""

    def __init__(
        self, transfer: TransferFunction, window: Window, asymptote: Asymptote, top: float
    ) -> None:
        edges = _edges(window, top)
        self._points = np.sqrt(edges[:-1] * edges[1:]) * window.period / (2 * np.pi)
        margin = _ORDER // 2
        cells = np.arange(-margin, len(edges) - 1 + margin) + _PLACES[:, None]
        # So little damping that a wave which arrives at the very end still shows.
        s = (1 / window.duration + 1j * edges[0] * _RATIO**cells).ravel()
        values = np.nan_to_num(asymptote.remainder(s, transfer(s)), posinf=0, neginf=0)
        values[np.abs(values) < _ROUNDING * np.abs(asymptote.constant[..., None])] = 0
        values = values.reshape(*values.shape[:2], *cells.shape)
        size = np.abs(values[..., margin:-margin]).min(axis=2)
        roughness = np.abs(np.diff(values, _ORDER)).min(axis=2) / 2**_ORDER
        envelopes = np.array([each.envelope(edges, window.duration) for each in asymptote.signals])
        peak, height = envelopes.reshape(-1, 2, len(edges) - 1).swapaxes(0, 1)
        forced, ringing = size * peak, roughness * np.diff(edges) * height
        self._content = np.concatenate([forced, ringing], axis=1)  # (output, source, cell)

    @property
    def endless(self) -> Booleans:
        """The outputs whose content still rises steeply at the highest frequencies looked at.

        No band within reach can settle their peak. An infinite one, as 1/√t, gives a ratio of 2.8
        between the two stretches that are compared, and a jump gives 1.
        """
        total, width = self._content.sum(axis=1), 3 * _CELLS
        highest, lower = total[:, -width:], total[:, -8 * _CELLS :][:, :width]
        return np.asarray(np.median(highest, axis=1) > 2 * np.median(lower, axis=1))

    def truncation(
        self, counts: Sequence[int], changes: Sequence[Floats], outputs: Integers | None = None
    ) -> Floats:
        """The error (output,) of stopping at the last of three rising `counts` of points.

        `changes` are the largest changes in the samples on going to the second and the third.
        They show what share of a band's content reaches the samples, which is next to nothing
        for a jump that lies between two of them. They are those of all outputs, or of some.
        """
        content = self._content if outputs is None else self._content[outputs]
        weights = np.array([taper(self._points / count) for count in counts])
        bands = np.diff(weights, axis=0).T
        # A resonance just above the band casts its roughness into it, without having passed.
        passed = np.minimum(content @ bands, content[..., :-2] @ bands[2:])
        seen = np.array(changes).T[:, None]
        shares = seen / np.maximum(passed, seen / _SAFETY + np.finfo(float).tiny)
        share = np.maximum(shares[..., 0] / 2, shares[..., 1])
        starts = np.arange(0, len(self._points), _CELLS)
        coming = np.add.reduceat(content * (1 - weights[-1]), starts, axis=2)
        unlike = coming > _SURPRISE * passed.max(axis=2, keepdims=True)
        forced, ringing = np.hsplit(coming, 2)
        ahead = np.hstack([forced.sum(axis=2), np.linalg.norm(ringing, _RINGING_NORM, axis=2)])
        expected = np.hsplit(_SAFETY * share * ahead, 2)
        # How much of the changes a source accounts for by itself, at that share.
        claims = share[..., None] * passed * [2, 1] / (seen + np.finfo(float).tiny)
        claimed = np.hsplit(np.minimum(claims.min(axis=2), 1), 2)
        # Further signals may drive a mode beyond the band in step, which no change has shown.
        built_up = np.minimum(np.hsplit(ahead, 2)[1], _BUILD_UP * expected[1])
        errors = [
            *map(_worst_attribution, expected, claimed),
            built_up.sum(axis=1) - built_up.max(axis=1, initial=0),
            np.maximum(*np.hsplit((coming * unlike).sum(axis=2), 2)).sum(axis=1),
            changes[-1] / 2,
        ]
        return np.asarray(np.max(errors, axis=0))


def _worst_attribution(errors: Floats, claims: Floats) -> Floats:
    """The largest sum (output,) of the signals' `errors` (output, signal) at any one time.

    With its full error, a signal accounts for the share `claims` of the changes that were seen,
    and together they cannot account for more than all. This is the continuous knapsack problem.
    """
    claims = np.maximum(claims, EPSILON)
    order = np.argsort(-errors / claims, axis=1)
    errors, claims = (np.take_along_axis(each, order, axis=1) for each in (errors, claims))
    left = 1 - (np.cumsum(claims, axis=1) - claims)
    return np.asarray((errors * np.clip(left / claims, 0, 1)).sum(axis=1))
