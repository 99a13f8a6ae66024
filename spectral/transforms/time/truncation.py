"""The truncation error: how much of the response lies beyond the bandwidth reached.

That the last octave added little proves nothing, since a resonance may lie above it. So the
transfer function is sampled sparsely up to a very high frequency, in *cells* of equal ratio. Each
cell has two kinds of *content* for each signal. The forced content is the transfer function's
modulus times the signal's peak in the cell. The ringing content uses its roughness from cell to
cell (a sixth difference), which shows echoes, and resonances by their skirts.

The content beyond the band is then calibrated: it is scaled by how much the content of the last two
bands really changed the samples. With several signals, that change is attributed to them in the
worst way. Where solves are costly, a far coarser first pass gives an upper bound, and cells are
sampled only as far up as that bound matters. The scheme is a heuristic of this program's own.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from spectral.arrays import EPSILON, Booleans, Complexes, Floats, Integers
from spectral.transforms.time.asymptote import Asymptote
from spectral.transforms.time.signals import Waveform
from spectral.transforms.time.window import FEWEST_POINTS, GROWTH, Window, taper
from spectral.work import WHOLE_LOOK_AHEAD

TransferFunction = Callable[[Complexes], Complexes]

_CELLS = 4  # in each step of the bandwidth
_RATIO = GROWTH ** (1 / _CELLS)
_PLACES = np.array([0.17, 0.52, 0.81])  # in a cell; the least of three ignores a hit on a peak
_ORDER = 6  # of the difference that takes out the smooth part
_MARGIN = _ORDER // 2  # cells beyond each end, for that difference
# The first look's bound may stand for the cells whose sum is below this share of the allowed error.
_NEGLIGIBLE = 0.05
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
# Ringing that builds up counts in full, but at most as this multiple of what is expected.
# Empirical: of 200 trains of pulses in step with an undamped mode, 8 exceed their estimate if this
# is 1.
_BUILD_UP = 4.0


def _edges(window: Window, top: float) -> Floats:
    """The cells' edges (rad/s), from below the narrowest band up to `top`."""
    low = 2 * np.pi / window.period * FEWEST_POINTS / GROWTH**2
    steps = math.ceil(math.log(top / low) / math.log(GROWTH))
    edges: Floats = low * _RATIO ** np.arange(_CELLS * max(steps, 8) + 1.0)
    return edges


def look_ahead_limit(
    window: Window, signals: Sequence[Waveform], tolerance: float, most: int, costly_above: float
) -> float:
    """How far (rad/s) to look, for a search that ends at `most` points.

    That is 100 times beyond its end, though only 5 times where solves are costly, which they are
    from `costly_above` (rad/s) on. Nor is it farther than smooth signals have any content.
    """
    limit = 2 * np.pi * most / window.period
    own = max([2 * np.pi * each.frequency for each in signals], default=0.0)
    far = min(max(costly_above, 5 * limit), 100 * limit)
    edges = _edges(window, min(max(far, 30 * own), 1e5 * limit))
    if any(each.sharp for each in signals):
        return float(edges[-1])
    needed = _CELLS * 8
    for signal in signals:
        beyond = np.cumsum(signal.envelope(edges, window.duration)[0][::-1])[::-1]
        needed = max(needed, int(np.sum(beyond > 1e-3 * tolerance * beyond[0])))
    return float(edges[needed])


class TruncationEstimate:
    """The response that each cell up to `top` (rad/s) can hold, for each output and signal.

    It is that of the `transfer` function less its `asymptote`. One point takes `work` operations.
    """

    def __init__(
        self,
        transfer: TransferFunction,
        window: Window,
        asymptote: Asymptote,
        top: float,
        work: float,
    ) -> None:
        self._transfer, self._window, self._asymptote = transfer, window, asymptote
        self._edges = edges = _edges(window, top)
        self._points = np.sqrt(edges[:-1] * edges[1:]) * window.period / (2 * np.pi)
        envelopes = np.array([each.envelope(edges, window.duration) for each in asymptote.signals])
        peak, height = envelopes.reshape(-1, 2, len(edges) - 1).swapaxes(0, 1)
        self._per_size, self._per_roughness = peak, np.diff(edges) * height
        #: The samples (output, signal, place, cell) so far, and the cells that they settle.
        self._values: Complexes = np.empty((*asymptote.constant.shape, len(_PLACES), 0), complex)
        self._sampled, cells = 0, len(self._points)
        size = np.zeros((*asymptote.constant.shape, cells))
        if costly := work * len(_PLACES) * cells > WHOLE_LOOK_AHEAD:
            # A resonance's skirts have opposite signs, so the rest cannot cancel them on both
            # sides.
            ends = abs(self._sample(np.arange(0.0, cells + 1, _CELLS)))
            size = np.maximum(ends[..., :-1], ends[..., 1:]).repeat(_CELLS, axis=2)
        self._content = self._weighted(size, size)  # (output, source, cell)
        if not costly:
            self._sample_cells(cells)

    def look_further(self, count: int, allowed: Floats) -> None:
        """Sample the cells in a band of `count` points, and those beyond it that may matter to the
        `allowed` errors (output,)."""
        if self._sampled < len(self._points):
            beyond = np.cumsum(self._content.sum(axis=1)[:, ::-1], axis=1)[:, ::-1]
            matter = (beyond > _NEGLIGIBLE * allowed[:, None]).any(axis=0) | (self._points < count)
            if (cells := int(matter.sum())) > self._sampled:
                self._sample_cells(_CELLS * math.ceil(cells / _CELLS))

    def _sample(self, cells: Floats) -> Complexes:
        """The remainder (output, signal, …) at places that are counted in `cells`."""
        # So little damping that a wave which arrives at the very end still shows.
        s = (1 / self._window.duration + 1j * self._edges[0] * _RATIO**cells).ravel()
        values = np.nan_to_num(self._asymptote.remainder(s, self._transfer(s)), posinf=0, neginf=0)
        values[np.abs(values) < _ROUNDING * np.abs(self._asymptote.constant[..., None])] = 0
        return values.reshape(*values.shape[:2], *cells.shape)

    def _sample_cells(self, cells: int) -> None:
        """Measure the content of the lowest `cells` cells."""
        new = np.arange(self._values.shape[3] - _MARGIN, cells + _MARGIN) + _PLACES[:, None]
        self._values = values = np.concatenate([self._values, self._sample(new)], axis=3)
        size = np.abs(values[..., _MARGIN:-_MARGIN]).min(axis=2)
        roughness = np.abs(np.diff(values, _ORDER)).min(axis=2) / 2**_ORDER
        self._content[..., :cells], self._sampled = self._weighted(size, roughness), cells

    def _weighted(self, size: Floats, roughness: Floats) -> Floats:
        """The forced and the ringing content of the first cells."""
        cells = size.shape[2]
        forced, ringing = self._per_size[:, :cells], self._per_roughness[:, :cells]
        return np.concatenate([size * forced, roughness * ringing], axis=1)

    @property
    def endless(self) -> Booleans:
        """The outputs whose content still rises steeply at the highest frequencies looked at.

        No band within reach can settle their peak. An infinite one, as 1/√t, gives a ratio of 2.8
        between the two stretches that are compared, and a jump gives 1.
        """
        total, width = self._content.sum(axis=1), 3 * _CELLS
        highest, lower = total[:, -width:], total[:, -8 * _CELLS :][:, :width]
        rising = np.median(highest, axis=1) > 2 * np.median(lower, axis=1)
        return np.asarray(rising & (self._sampled == len(self._points)))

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
