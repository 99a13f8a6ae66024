"""The solution of p' = Bq, q' = Cp − g along an element, for any number of components.

A uniform element's state splits by mirror symmetry into p (deflections, bending moments) and
q (shear forces, rotations). So p'' = Zp − Bg with Z = BC, whose eigenvalues are the squared
roots λ² of the dispersion relation. Short waves are each followed from the end that they leave,
so nothing grows. Long waves are summed as one series, so roots that meet at zero do no harm.
"""

import math

import numpy as np

from spectral.arrays import Booleans, Complexes, Floats

# A wave is short if |λ|L is above the first, unless all are below the second. The gap between
# the two keeps nearly equal roots on one side.
_SHORT, _ALL_LONG = 0.5, 1.2
_SERIES_TERMS = 11


def outgoing_root(square: Complexes) -> Complexes:
    """λ such that exp(−λx) decays or travels towards +x, whatever the rounding in λ²."""
    root = np.sqrt(square)
    return np.where(root.imag < -1e10 * root.real, -root, root)


class Waves:
    """Waves in elements, from `B` and `C` (item, n, n), `length` (item,) and `odd` (n,)."""

    def __init__(self, B: Complexes, C: Complexes, length: Floats, odd: Booleans) -> None:
        self.B, self.C, self.length = B, C, length
        sign = np.where(odd, -1.0, 1.0)
        self._mirror = np.outer(sign, sign)
        Z = B @ C
        identity = np.eye(len(odd))
        squares, shapes = np.linalg.eig(Z) if len(odd) > 1 else (Z[:, 0], np.ones_like(Z))
        self.roots = outgoing_root(squares)
        size = abs(self.roots) * length[:, None]
        self.short = (size > _SHORT) & (size.max(axis=1, keepdims=True) > _ALL_LONG)

        # Two short waves of nearly one length have nearly one shape, which cannot be inverted.
        first, last = self.roots[:, 0], self.roots[:, -1]
        all_short = self.short.all(axis=1)
        self._twins = all_short & (len(odd) == 2) & (abs(first - last) < 0.2 * abs(first + last))
        shapes[self._twins | ~self.short.any(axis=1)] = identity
        self._shapes, self._amplitudes = shapes, np.linalg.inv(shapes)
        self._twin_root = (Z + (first * last)[:, None, None] * identity)[self._twins]
        self._twin_root /= (first + last)[self._twins, None, None]

        self._inverse_root = self._on_short(
            np.reciprocal(np.where(self.short, self.roots, 1))[:, None]
        )
        self._inverse_root[self._twins, 0] = np.linalg.inv(self._twin_root)
        long = identity - self._on_short(np.ones_like(self.roots)[:, None])[:, 0]
        long[all_short] = 0
        powers, long_part = [long], long @ Z @ long
        for _ in range(_SERIES_TERMS - 1):
            powers.append(long @ long_part @ powers[-1] @ long)
        self._powers = np.stack(powers, axis=1).reshape(len(Z), _SERIES_TERMS, -1)

    def _on_short(self, values: Complexes) -> Complexes:
        """The matrices (item, place, n, n) with `values` (item, place, n) on the short waves."""
        scaled = self._shapes[:, None] * (values * self.short[:, None])[:, :, None]
        return np.asarray(scaled @ self._amplitudes[:, None])

    def _decay(self, x: Floats) -> Complexes:
        """exp(−√Z·x) on the short waves."""
        matrices = self._on_short(np.exp(-self.roots[:, None] * x[:, :, None]))
        if self._twins.any():
            roots = np.sort(self.roots[self._twins], axis=1)[:, :, None, None, None]
            slow, gap = roots[:, 0], roots[:, 1] - roots[:, 0]
            at = x[self._twins][:, :, None, None]
            difference = np.where(gap == 0, -at, np.expm1(-gap * at) / np.where(gap == 0, 1, gap))
            offset = self._twin_root[:, None] - slow * np.eye(2)
            matrices[self._twins] = np.exp(-slow * at) * (np.eye(2) + difference * offset)
        return matrices

    def _series(self, x: Floats, first: int) -> Complexes:
        """Σ Zʲ x²ʲ⁺ᶠ/(2j + f)! on the long waves, with f = `first`."""
        orders = first + 2 * np.arange(_SERIES_TERMS)
        weights = np.vander((x * x).ravel(), _SERIES_TERMS, increasing=True).reshape(*x.shape, -1)
        weights *= x[:, :, None] ** first / [float(math.factorial(order)) for order in orders]
        sums: Complexes = weights @ self._powers
        return sums.reshape(*x.shape, *self.B.shape[1:])

    def carry(self, x: Floats, long_from_end: bool = False) -> tuple[Complexes, Complexes]:
        """Matrices (item, place, n, 5n) that give p and q at `x` (item, place).

        They act on p and q at the start, p and q at the end, and g.
        """
        length = self.length[:, None]
        start, end = self._decay(x) / 2, self._decay(length - x) / 2
        inverse = self._inverse_root
        values, slopes = [start, end], [-inverse @ start, inverse @ end]
        load = inverse @ inverse @ (start + end - np.eye(self.B.shape[1]))
        reach = x - length if long_from_end else x
        values[long_from_end] = values[long_from_end] + self._series(reach, 0)
        slopes[long_from_end] = slopes[long_from_end] + self._series(reach, 1)
        load = load + self._series(reach, 2)

        B, C = self.B[:, None], self.C[:, None]
        p = [values[0], slopes[0] @ B, values[1], slopes[1] @ B, -load @ B]
        # By reciprocity, a function of CB is the mirrored transpose of that function of BC.
        values, slopes = ([self._mirror * m.swapaxes(2, 3) for m in ms] for ms in (values, slopes))
        q = [slopes[0] @ C, values[0], slopes[1] @ C, values[1], -slopes[0] - slopes[1]]
        return np.concatenate(p, axis=3), np.concatenate(q, axis=3)

    def equations(self) -> Complexes:
        """Rows (item, 2n, 5n) that vanish on every solution, with columns as in `carry`."""
        n = self.B.shape[1]
        length = self.length[:, None]
        at_end = self.carry(length)[0][:, 0] - np.eye(n, 5 * n, 2 * n)
        at_start = self.carry(0 * length, long_from_end=True)[1][:, 0] - np.eye(n, 5 * n, n)
        return np.concatenate([at_end, at_start], axis=1)

    def log_scale(self) -> Complexes:
        """The log of the determinant that turns transfer-matrix rows into `equations`."""
        phase = self.roots * self.length[:, None]
        long = np.log(np.cosh(np.where(self.short, 0, phase)))
        return np.asarray(np.where(self.short, -phase - math.log(2), long).sum(axis=1))
