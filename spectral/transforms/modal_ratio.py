"""From an undamped response to that with one damping ratio in every mode, without any modes.

An undamped response is h(s) = c + Σ r/(s² + ω²). With ζ = sin δ and p± = s·exp(±iδ), and for real
s,

    c + Σ r/(s² + 2ζωs + ω²) = ∫₀^∞ K(t)·h(t) dt,      K(t) = (4ζs/π)·t² / ((t² − p₋²)(t² − p₊²)).

h is smooth at real t, so the trapezoidal rule in log t converges geometrically, and its samples
serve every s. What the kernel's poles p± add to that rule is known exactly from Poisson's summation
formula, in terms of h(p±). With those terms it holds for any s, also once p₋ has crossed the t
axis.
"""

import math
from collections.abc import Callable

import numpy as np

from spectral.arrays import EPSILON, Booleans, Complexes, Floats, Integers
from spectral.lanes.layout import LANES

#: The undamped values (output, group, point) at s (point,) and their absolute errors, which
#: broadcast to them. If the second argument is given, it is the s that travelling loads have.
Undamped = Callable[[Complexes, Complexes | None], tuple[Complexes, Floats]]

# The rule's own error is this many times exp(−2π × the poles' distance / step), with a margin.
_RULE_ERROR = 30.0
# The rule, and each of its two tails, may take this share of the accuracy.
_SHARE = 0.05
# Points whose log |s| lie within this width share their quadrature nodes. This many are summed at a
# time.
_BAND, _POINTS = 1.5, 2048
# In log t: how far the nodes always reach beyond |s|, and how far a tail grows at a time.
_LEAST_REACH, _STRIDE = 2.0, 1.0


class ModalRatio:
    """The response with this damping `ratio`, from the `undamped` one, to a relative `accuracy`.

    The load groups that move `supports` (group,) are damped relative to their quasi-static shape.
    If any load is `travelling`, it depends on s, so every point needs undamped solves of its own.
    With `together`, as for a field, the accuracy is relative to the largest output and not to each.
    """

    def __init__(
        self,
        undamped: Undamped,
        ratio: float,
        accuracy: float,
        supports: Booleans,
        travelling: bool,
        together: bool = False,
    ) -> None:
        self._undamped, self._travelling, self._together = undamped, travelling, together
        self._ratio, self._angle, self._supports = ratio, math.asin(ratio), supports
        self._target = max(_SHARE * min(accuracy, 1e-2), 10 * EPSILON)
        #: In log t, all other poles lie at least this far from the axis.
        self._strip = math.pi / 2 - self._angle
        self._step = 2 * math.pi * self._strip / math.log(_RULE_ERROR / self._target)
        self._samples: dict[int, tuple[Floats, Floats]] = {}
        #: The undamped solves that a point took in the latest call.
        self.solves = 1.0 + travelling * math.log(1 / self._target) / 2 / self._step

    def __call__(self, s: Complexes) -> tuple[Complexes, Floats]:
        """The values (output, group, point) and their absolute errors, at `s` (point,) in rad/s
        with Re s ≥ 0 and Im s ≥ 0. At s = 0 they are the undamped ones."""
        values, errors = self._pole_terms(s)
        moving = np.flatnonzero(s)
        bands, nodes = np.floor(np.log(abs(s[moving])) / _BAND), 0
        for band in np.unique(bands):
            points = moving[bands == band]
            for at in np.array_split(points, 1 + len(points) // _POINTS):
                sums = values[:, :, at], errors[:, :, at]
                nodes += len(at) * self._add_integral(s[at], *sums)
                values[:, :, at], errors[:, :, at] = sums
        self.solves = 1.0 + self._travelling * nodes / max(len(s), 1)
        return values, errors

    def _pole_terms(self, s: Complexes) -> tuple[Complexes, Floats]:
        """The terms in h(p₋) and, where it is near enough to the t axis to matter, in h(p₊)."""
        turn, at_rest = np.exp(1j * self._angle), s == 0

        def phase(p: Complexes) -> Complexes:
            return np.asarray(np.exp(2j * np.pi * np.log(p + (p == 0)) / self._step))

        def term(s: Complexes, turn: complex, weight: Complexes) -> tuple[Complexes, Floats]:
            values, errors = self._anywhere(s * turn, s)
            weight = weight * np.where(self._supports[:, None] & (s != 0), turn**-2, 1)
            return weight * values, abs(weight) * (errors + self._target * abs(values))

        weight = 1 / (turn * turn.real * (1 - phase(s / turn) * ~at_rest))
        values, errors = term(s, 1 / turn, np.where(at_rest, 1, weight))
        if (near := ~at_rest & (np.angle(s * turn) < self._strip)).any():
            q = phase(s[near] * turn)
            more, more_errors = term(s[near], turn, -turn / turn.real * q / (1 - q))
            values[:, :, near] += more
            errors[:, :, near] += more_errors
        return values, errors

    def _anywhere(self, p: Complexes, s: Complexes) -> tuple[Complexes, Floats]:
        """h(p) for loads at `s`, by reflection where Im p < 0."""
        below = p.imag < 0
        p, s = (np.where(below, each.conj(), each) for each in (p, s))
        values, errors = self._undamped(p, s if self._travelling else None)
        return np.where(below, values.conj(), values), errors

    def _add_integral(self, s: Complexes, values: Complexes, errors: Floats) -> int:
        """Add the trapezoidal sum, whose ends move out until the tails are negligible.

        Returns the number of nodes.
        """
        step, digits, logs = self._step, -math.log(self._target), np.log(abs(s))
        # Far from the load, h may be tiny near t = |s| and still large below it. Under the first
        # mode it is steady, and the kernel falls as t³.
        below = max(_LEAST_REACH, digits / (4 if self._travelling else 1))
        low = math.floor((logs.min() - below) / step)
        high = math.ceil((logs.max() + _LEAST_REACH) / step)
        middle, stride = math.floor(logs.mean() / step), max(2, round(_STRIDE / step))
        if not self._travelling:
            stride = LANES * math.ceil(stride / LANES)  # fewer would take as long
        sides = [np.arange(middle, low - 1, -1), np.arange(middle + 1, high + 1)]
        # Were not even the nearest nodes solved, no digit of the sum would be known.
        tails = [abs(values), abs(values)]
        solved = [self._add_terms(s, sides[n], values, errors, tails[n]) for n in range(2)]
        count = high + 1 - low
        for nodes, tail, going, outward in zip(sides, tails, solved, (-1, 1), strict=True):
            # At worst the terms fall as t or 1/t, and so are spent within this many strides.
            for _ in range(math.ceil((digits + _LEAST_REACH) / (stride * step))):
                size = abs(values).max(axis=0) if self._together else abs(values)
                if not (going and (tail > np.maximum(self._target * size, 0.1 * errors)).any()):
                    break
                nodes = nodes[-1] + outward * np.arange(1, stride + 1)
                going, count = self._add_terms(s, nodes, values, errors, tail), count + stride
            errors += tail
        return int(count)

    def _add_terms(
        self, s: Complexes, nodes: Integers, values: Complexes, errors: Floats, tail: Floats
    ) -> bool:
        """Add the terms at t = exp(step × `nodes`), which run away from |s|, and set `tail` to a
        bound on the sum of all further ones. Returns whether every node could be solved.

        Far from |s|, rounding may make the undamped system singular, as it does a free structure's
        at small t. The tail then begins at that node.
        """
        samples, rounding = self._at_nodes(s, nodes, t := np.exp(self._step * nodes))
        defined = samples[~np.isnan(values).all(axis=2)]  # a field may lack some of its values
        lost = np.isnan(defined).any(axis=(0, *range(2, defined.ndim)))
        if not (solved := int(lost.argmax()) if lost.any() else len(nodes)):
            return False
        samples, rounding = samples[:, :, :solved], rounding[:, :, :solved]
        x, turn = t[:solved, None] / s, np.exp(2j * self._angle)
        weight = 4 / np.pi * self._ratio * self._step * x**3 / ((x * x - turn) * (x * x - 1 / turn))
        rounding = rounding + self._target * abs(samples)
        product = "ognp,np->ogp" if self._travelling else "ogn,np->ogp"
        for groups, weights in ((~self._supports, weight), (self._supports, weight / (x * x))):
            if not groups.any():
                continue
            own, sizes = samples[:, groups], abs(weights)
            values[:, groups] += np.einsum(product, own, weights, optimize=True)
            errors[:, groups] += np.einsum(product, rounding[:, groups], sizes, optimize=True)
            # Two terms, lest one lie at a change of sign.
            tail[:, groups] = np.einsum(product, abs(own[:, :, -2:]), sizes[-2:]) / self._step
        return not lost.any()

    def _at_nodes(
        self, s: Complexes, nodes: Integers, t: Floats
    ) -> tuple[Complexes | Floats, Floats]:
        """h (output, group, node) and its errors, with a further axis for each s of a travelling
        load."""
        if self._travelling:
            values, errors = self._undamped(t.repeat(len(s)) + 0j, np.tile(s, len(t)))
            shape = (*values.shape[:2], len(t), len(s))
            return values.reshape(shape), np.broadcast_to(errors, values.shape).reshape(shape)
        if (new := ~np.isin(nodes, list(self._samples))).any():
            values, errors = self._undamped(t[new] + 0j, None)
            both = (np.broadcast_to(each, values.shape).T.copy() for each in (values.real, errors))
            self._samples.update(zip(nodes[new].tolist(), zip(*both, strict=True), strict=True))
        known, rounding = zip(*(self._samples[node] for node in nodes.tolist()), strict=True)
        return np.array(known).T, np.array(rounding).T
