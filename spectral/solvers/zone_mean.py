"""The mean of periodic functions over a Brillouin zone, with the error of each value.

One phase at a time is integrated by the trapezoidal rule, which converges geometrically. Where a
band's edge lies too near the path for that, adaptive Gauss–Legendre panels take over, whose error
is judged by their last Legendre coefficients.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.gauss_points import gauss_rule, legendre_series

_FEWEST, _MOST_EVEN = 16, 256
_NODES, _TAIL, _FIRST_PANELS = 20, 2, 8
# The zone starts here, so that no sample falls on a band's edge at a phase of 0 or π.
_START = 0.1234
_ITEMS_AT_ONCE = 64
# A quadrature error within this multiple of the samples' own error would not fall with more
# samples.
_NOISE = 3.0
_TINY = float(np.finfo(float).tiny)


class Samples(NamedTuple):
    """Values of the integrand, or their means, as `values` (item, variant, output).

    The first variant is the result. Any others are integrated along with it, and their quadrature
    errors are added to its own. Its absolute `error`, and its `size` (the mean modulus of all that
    was summed in it), are (item, output).
    """

    values: Complexes
    error: Floats
    size: Floats


#: From the items' numbers (sample,) and the phases (sample, direction) in rad.
Integrand = Callable[[Integers, Floats], Samples]


class Goal(NamedTuple):
    """The allowed error is `accuracy` times the value or, if that is larger, times the share
    `least` of its size. The mean over one phase takes about `most` samples at most.
    """

    accuracy: float
    least: float
    most: int

    def allowed(self, mean: Samples) -> Floats:
        """The error (item, output) that the rule may add to that of its samples."""
        scale = np.maximum(abs(mean.values[:, 0]), self.least * mean.size)
        return np.asarray(np.maximum(self.accuracy * scale, _NOISE * mean.error) + _TINY)


def zone_mean(integrand: Integrand, items: int, orders: Sequence[int], goal: Goal) -> Samples:
    """The mean over all phases, for each of `items` integrands. One that is NaN anywhere gets NaN.

    For each direction, `orders` has the largest n of the integrand's factors exp(−i·n·phase).
    """

    def mean(item: Integers, phases: Floats) -> Samples:
        depth = phases.shape[1]
        if depth == len(orders):
            return integrand(item, phases)
        # An inner mean is a sample of the outer one, whose error adds to that one's own.
        own = goal._replace(accuracy=goal.accuracy / (2 * _NOISE) ** depth)
        parts = []
        for start in range(0, len(item), _ITEMS_AT_ONCE):
            some = np.arange(start, min(start + _ITEMS_AT_ONCE, len(item)))

            def along(line: Integers, phase: Floats) -> Samples:
                return mean(item[line], np.column_stack([phases[line], phase]))

            parts.append(_line_mean(along, some, orders[depth], own))
        return _joined(parts)

    return mean(np.arange(items), np.zeros((items, 0)))


def _joined(parts: Sequence[Samples], axis: int = 0) -> Samples:
    return Samples._make(np.concatenate(each, axis) for each in zip(*parts, strict=True))


def _on_grid(along: Integrand, lines: Integers, phases: Floats) -> Samples:
    """Samples with the leading axes (line, node), at `phases` (node,) or (line, node)."""
    phases = np.broadcast_to(phases, (len(lines), phases.shape[-1]))
    found = along(lines.repeat(phases.shape[1]), _START + phases.ravel())
    return Samples._make(each.reshape(*phases.shape, *each.shape[1:]) for each in found)


def _picked(samples: Samples, chosen: Booleans | Integers) -> Samples:
    return Samples._make(each[chosen] for each in samples)


def _line_mean(along: Integrand, lines: Integers, order: int, goal: Goal) -> Samples:
    """The mean over one phase."""
    count = _FEWEST
    while count <= 4 * order:
        count *= 2
    most_even = max(min(_MOST_EVEN, goal.most // 4), 2 * count)
    phases, active = 2 * np.pi * np.arange(count) / count, np.arange(len(lines))
    found = _on_grid(along, lines, phases)
    mean = Samples._make(each.mean(axis=1) for each in found)
    sampling = np.zeros(mean.error.shape)
    while True:
        sampling[active] = _aliasing(found.values, phases)
        unmet = ((sampling > goal.allowed(mean)).any(axis=1) & ~_lost(mean))[active]
        if not len(active := active[unmet]) or count >= most_even:
            break
        between = _on_grid(along, lines[active], phases + np.pi / count)
        found = _joined([_picked(found, unmet), between], axis=1)
        phases, count = np.append(phases, phases + np.pi / count), 2 * count
        for whole, each in zip(mean, found, strict=True):
            whole[active] = each.mean(axis=1)
    if len(active) and goal.most > count:
        found, error = _by_panels(along, lines[active], order, goal)
        allowed = goal.allowed(found)
        worse = (error / allowed).max(axis=1) > (sampling[active] / allowed).max(axis=1)
        for old, new in zip((*mean, sampling), (*found, error), strict=True):
            old[active[~worse]] = new[~worse]
    return mean._replace(error=mean.error + sampling)


def _aliasing(values: Complexes, phases: Floats) -> Floats:
    """The trapezoidal rule's error (line, output), from the highest Fourier coefficients of the
    `values` (line, node, variant, output) at `phases` (node,).

    The very highest is a sum of two, which may cancel. So the trend of lower ones is added.
    """
    waves = np.exp(1j * np.outer(np.arange(2, 7) * len(phases) // 8, phases)) / len(phases)
    sizes = abs(np.einsum("tn,lnvo->tlvo", waves, values)).sum(axis=2)
    lower, nearer = sizes[0] + sizes[4], sizes[1] + sizes[3]
    return np.asarray(sizes[2] + nearer * np.minimum(1, 2 * nearer / (lower + _TINY)))


def _lost(mean: Samples) -> Booleans:
    return np.asarray(~np.isfinite(mean.values).all(axis=(1, 2)))


def _by_panels(along: Integrand, lines: Integers, order: int, goal: Goal) -> tuple[Samples, Floats]:
    """The mean over one phase by panels that are halved, and the rule's error (line, output)."""
    nodes, weights = gauss_rule(_NODES)

    def panels(line: Integers, start: Floats, width: Floats) -> tuple[Samples, Floats]:
        found = _on_grid(along, lines[line], 2 * np.pi * (start[:, None] + np.outer(width, nodes)))
        tail = np.einsum("tn,pnvo->ptvo", legendre_series(_NODES)[-_TAIL:], found.values)
        shares = (np.einsum("p,n,pn...->p...", width, weights, each) for each in found)
        return Samples._make(shares), width[:, None] * abs(tail).sum(axis=(1, 2))

    count = _FIRST_PANELS + order
    line = np.arange(len(lines)).repeat(count)
    start, width = np.tile(np.arange(count) / count, len(lines)), np.full(len(line), 1 / count)
    (parts, tails), most = panels(line, start, width), count + goal.most // (2 * _NODES)
    while True:
        totals = [np.zeros((len(lines), *x.shape[1:]), dtype=x.dtype) for x in (*parts, tails)]
        for total, each in zip(totals, (*parts, tails), strict=True):
            np.add.at(total, line, each)
        mean, error = Samples._make(totals[:-1]), totals[-1].real
        allowed, counts = goal.allowed(mean), np.bincount(line)
        unmet = (error > allowed).any(axis=1) & ~_lost(mean) & (counts < most)
        excess = (tails / allowed[line] * (error > allowed)[line]).max(axis=1)
        worst = np.zeros(len(lines))
        np.fmax.at(worst, line, excess)
        split = unmet[line] & (excess >= worst[line] / 8)
        if not split.any():
            return mean, error
        half = np.tile(width[split] / 2, 2)
        new = (np.tile(line[split], 2), np.append(start[split], (start + width / 2)[split]), half)
        more, more_tails = panels(*new)
        parts = _joined([_picked(parts, ~split), more])
        line, start, width, tails = (
            np.concatenate([old[~split], added])
            for old, added in zip((line, start, width, tails), (*new, more_tails), strict=True)
        )
