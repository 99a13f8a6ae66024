"""The distances along x between loads (sources) and probes (receivers).

Simply supported ends are met by the method of images: each source gets mirrored twins.
"""

import math
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Floats, Integers
from spectral.transforms.wavenumber.sums import SumTerms

# Places are rounded to this many bits of the largest, so that their differences are exact and
# what should cancel, as on a support, does.
_BITS_KEPT = 48


class Sources(NamedTuple):
    """Each spreads its `size` evenly from x = `start` to `stop` ≥ `start`. Shapes (source,).

    Sources of one `profile` share their spectra, and those of one `group` are added up. An
    `odd` one acts along x, and its spectra have the other parity in k.
    """

    start: Floats
    stop: Floats
    size: Floats
    profile: Integers
    group: Integers
    odd: Booleans | np.bool_ = np.False_


class Receivers(NamedTuple):
    """Each reads the spectra of its `line` at `x` (m). Under a source that is not odd itself, those
    spectra are `odd` in k or else even. Shapes (receiver,).
    """

    x: Floats
    line: Integers
    odd: Booleans


def pair_up(
    sources: Sources,
    receivers: Receivers,
    shape: tuple[int, int],
    length: float | None = None,
    mirrored: bool = False,
) -> SumTerms:
    """The terms of outputs (receiver, group) from spectra (line, profile), both flattened.

    `shape` is the number of groups and of profiles. With a `length`, the terms are those of a
    sine series. If `mirrored`, they suit a rule that has only k ≥ 0.
    """
    places = (receivers.x[:, None], sources.start, sources.stop, np.array(length or 0.0))
    largest = max(float(abs(place).max(initial=0)) for place in places)
    grain = math.ldexp(1.0, math.frexp(largest)[1] - _BITS_KEPT)
    x, start, stop, span = (np.round(place / grain) * grain for place in places)
    if length:
        # No image may lie beyond twice the true length, where the shortest waves would overflow.
        span = span - grain * (span > length)
        x, start, stop = (place.clip(0, span) for place in (x, start, stop))
    parity = np.where(receivers.odd[:, None] ^ sources.odd, -1.0, 1.0)

    # The parts of each source that lie behind the receiver and ahead of it.
    behind = np.divide(
        x - start, stop - start, out=(1 + np.sign(x - start)) / 2, where=stop > start
    ).clip(0, 1)
    parts = [
        (np.maximum(x - stop, 0), x - start, behind),
        (np.maximum(start - x, 0), stop - x, (1 - behind) * parity),
    ]
    if length:
        parts.append((x + start, x + stop, np.where(sources.odd, 1.0, -np.ones_like(behind))))
    if length or mirrored:
        parts += [(2 * span - far, 2 * span - near, share * parity) for near, far, share in parts]

    near, far, share = (np.stack(column) for column in zip(*parts, strict=True))
    weight = share * sources.size
    if length:
        # What acts on a supported end goes into the support, unless it is along x. Then, if it is
        # uniform from end to end, it has no share in any half-wave.
        weight *= np.where(sources.odd, stop - start < span, (stop > 0) & (start < span))
    _, receiver, source = at = np.nonzero(weight)
    output = receiver * shape[0] + sources.group[source]
    spectrum = receivers.line[receiver] * shape[1] + sources.profile[source]
    return SumTerms(output, spectrum, near[at], far[at], weight[at])
