"""The turns of an analytic function f(s, k) round closed loops, along which s or k varies in turn.

This is the argument principle for contours that span many decades. Each leg is straight in the
logarithm of its variable x. Its steps are halved until log f follows a + bx + c·log x along them,
so that powers and exponentials, however steep, take few samples.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats, Integers
from spectral.solvers.contour import wrapped

#: At s and k (point,): log f up to whole turns, or NaN, and about the rounding in it.
Determinant = Callable[[Complexes, Complexes], tuple[Complexes, Floats]]

# All of these are empirical. The longest step in log x.
_LONGEST = 2.5
# Slopes are differences over this share of a step, and are renewed after this many halvings.
_OFFSET, _STALE = 1e-3, 4
# A step is accepted if its misfit is below the first number, and was below the second before it was
# halved. A zero that hides at the middle of the one lies at a quarter of the other, where it shows.
_MISFIT, _EARLIER_MISFIT = 0.15, 0.8
# If the slope changes along a step by this multiple of its usual size, a zero lies beside the step,
# which may then fit by chance. So log f must also stay within the second number of its tangent.
_SUDDEN, _BEND = 10.0, 3.0
_HALVINGS, _MOST_STEPS = 48, 1500
# The rows of an array of samples: x, log f, and its derivative by log x.
_PLACE, _LOG, _SLOPE = range(3)


class Legs(NamedTuple):
    """Straight stretches of loops, as arrays (leg,). Along each, s (if `in_s`) or else k goes from
    `start` to `stop`, while the other variable is `fixed`. Its change of phase is added to that of
    its `loop` with this `sign`.
    """

    loop: Integers
    start: Complexes
    stop: Complexes
    fixed: Complexes
    in_s: Booleans
    sign: Floats


class Windings(NamedTuple):
    """The `turns` (loop,), or −1 where they cannot be shown, the worst `rounding` (loop,) in log f,
    and the `leg`, the `place` x and the `log` f of each sample that resolved them."""

    turns: Integers
    rounding: Floats
    leg: Integers
    place: Complexes
    log: Complexes


def count_turns(log_f: Determinant, legs: Legs, steepness: Floats, rate: float) -> Windings:
    """How often f winds round zero along each loop.

    Away from zeros, log f changes with log x by about `steepness` (loop,) + `rate`·|k| at most.
    """
    loops = len(steepness)
    rounding = np.zeros(loops)

    def usual_slope(leg: Integers, x: Complexes) -> Floats:
        k = np.where(legs.in_s[leg], legs.fixed[leg], x)
        return np.asarray(steepness[legs.loop[leg]] + rate * abs(k))

    def sample(leg: Integers, x: Complexes, step: Complexes) -> Complexes:
        fixed, in_s = legs.fixed[leg], legs.in_s[leg]
        share = np.minimum(_OFFSET, 0.1 / (usual_slope(leg, x) * abs(step)))
        near = x * np.exp(step * share)
        both, fixed, in_s = np.append(x, near), np.tile(fixed, 2), np.tile(in_s, 2)
        logs, noise = log_f(np.where(in_s, both, fixed), np.where(in_s, fixed, both))
        np.maximum.at(rounding, legs.loop[leg], noise[: len(x)])
        # Rounding that may move a step's end by a radian could pass for a whole turn.
        here, there = np.where(noise[: len(x)] < share, logs[: len(x)], np.nan), logs[len(x) :]
        return np.stack([x, here, wrapped(there - here) * x / (near - x)])

    span = np.nan_to_num(np.log(legs.stop / legs.start))
    steps = np.ceil(abs(span) / _LONGEST - 1e-9).astype(np.int64)
    leg = np.arange(len(span)).repeat(steps + (steps > 0))
    index, step = np.arange(len(leg)) - np.searchsorted(leg, leg), span[leg] / steps[leg]
    last = index == steps[leg]
    samples = sample(
        leg, np.where(last, legs.stop[leg], legs.start[leg] * np.exp(index * step)), step
    )
    seen = [(leg, samples[_PLACE], samples[_LOG])]
    start, end, leg, step = samples[:, ~last], samples[:, index > 0], leg[~last], step[~last]

    phase, failed = np.zeros(loops), np.zeros(loops, dtype=bool)
    earlier = np.full(len(leg), np.inf)
    for halving in range(1, _HALVINGS):
        rise, loop = end[_SLOPE] - start[_SLOPE], legs.loop[leg]
        expected = rise + step * (start[_SLOPE] - rise / np.expm1(step))
        misfit = wrapped(end[_LOG] - start[_LOG] - expected)
        good = (abs(misfit) < _MISFIT) & (earlier < _EARLIER_MISFIT)
        good &= (abs(rise) < _SUDDEN * usual_slope(leg, end[_PLACE])) | (abs(rise * step) < _BEND)
        phase += np.bincount(loop[good], (legs.sign[leg] * (expected + misfit).imag)[good], loops)
        failed[loop[~np.isfinite(misfit)]] = True
        failed |= np.bincount(loop[~good], minlength=loops) > _MOST_STEPS
        again = ~good & ~failed[loop]
        start, end, leg, step = start[:, again], end[:, again], leg[again], step[again] / 2
        if not len(leg):
            break
        if halving % _STALE == 0:
            start, end = (sample(leg, each[_PLACE], step) for each in (start, end))
        middle = sample(leg, start[_PLACE] * np.exp(step), step)
        seen.append((leg, middle[_PLACE], middle[_LOG]))
        start, end = np.hstack([start, middle]), np.hstack([middle, end])
        leg, step, earlier = (np.tile(each, 2) for each in (leg, step, abs(misfit[again])))
    failed[legs.loop[leg]] = True
    turns = np.where(failed, -1, np.rint(phase / (2 * np.pi)).astype(np.int64).clip(-1))
    return Windings(
        turns, rounding, *(np.concatenate(column) for column in zip(*seen, strict=True))
    )
