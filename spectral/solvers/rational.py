"""Rational functions that share their poles, fitted to samples by the set-valued AAA algorithm.

They are kept in barycentric form, r(x) = Σ wⱼfⱼ/(x − zⱼ) / Σ wⱼ/(x − zⱼ), which passes through its
support points (zⱼ, fⱼ). The sample that is missed by most becomes the next support point, and the
weights w minimise the linearised misfit at all the others. SciPy's AAA takes one function and one
tolerance. Here there are many functions, and each of their samples has an allowance of its own.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import eigvals

from spectral.arrays import Complexes, Floats

# This many functions determine the weights at first. Another joins them if it is fitted far worse.
_FIRST_ROWS = 6


@dataclass(frozen=True)
class Rational:
    """Functions of a real x, with `values` (row, support) at the `support` points (support,)."""

    support: Floats
    values: Complexes
    weights: Complexes

    def __call__(self, x: Floats) -> Complexes:
        """The values (row, point) at `x` (point,)."""
        distance = x - self.support[:, None]
        support, point = np.nonzero(distance == 0)
        distance[support, point] = 1
        terms = self.weights[:, None] / distance
        with np.errstate(divide="ignore", invalid="ignore"):
            found = np.asarray(self.values @ terms / terms.sum(axis=0))
        found[:, point] = self.values[:, support]
        return found

    @cached_property
    def poles(self) -> Complexes:
        """The finite poles (pole,), as the eigenvalues of an arrowhead pencil."""
        size, centre, span = len(self.support), self.support.mean(), np.ptp(self.support) or 1.0
        arrow = np.diag(np.append(0j, (self.support - centre) / span))
        root = np.sqrt(self.weights / abs(self.weights).max())
        arrow[0, 1:] = arrow[1:, 0] = root
        found = eigvals(arrow, np.diag(np.append(0.0, np.ones(size))))
        poles = centre + span * found[np.isfinite(found)]
        # A sharp pole lies beside a support point of tiny weight, where the pencil is too coarse.
        # Newton's method mends that, on the denominator times the distance from that point.
        nearest = abs(poles[:, None] - self.support).argmin(axis=1)
        with np.errstate(all="ignore"):
            for _ in range(2):
                distance = poles[:, None] - self.support
                terms, own = self.weights / distance, poles - self.support[nearest]
                slope = terms.sum(axis=1) - own * (terms / distance).sum(axis=1)
                step = own * terms.sum(axis=1) / slope
                poles = np.where(abs(step) < 1e-6 * span, poles - step, poles)
        return np.asarray(poles)

    def residues(self, poles: Complexes) -> Complexes:
        """The residues (row, pole) at some of the `poles`. It is 0 at one on a support point."""
        with np.errstate(all="ignore"):
            distance = poles - self.support[:, None]
            terms = self.weights[:, None] / distance
            found = -(self.values @ terms) / (terms / distance).sum(axis=0)
        return np.where(np.isfinite(found), found, 0)


def fit_rational(
    x: Floats, values: Complexes, allowed: Floats, most: int, first: int | None = None
) -> tuple[Rational, bool]:
    """Fit `values` (row, sample) at distinct `x` (sample,), with up to `most` support points.

    The flag says whether each value is met within its `allowed` error (row, sample), which must be
    positive. The `first` support point is by default a sample of middling size.
    """
    rows = np.unique(np.linspace(0, len(values) - 1, _FIRST_ROWS).astype(int)).tolist()
    chosen = [int(np.argsort(abs(values).sum(axis=0))[len(x) // 2]) if first is None else first]
    while True:
        weights = _weights(x, values[rows], allowed[rows], chosen)
        fit = Rational(x[chosen], values[:, chosen], weights)
        missed = np.nan_to_num(abs(fit(x) - values) / allowed, nan=np.inf)
        row, sample = np.unravel_index(missed.argmax(), missed.shape)
        if missed[row, sample] <= 1:
            return fit, True
        if row not in rows and missed[row, sample] > 10 * missed[rows].max():
            rows.append(int(row))
        elif len(chosen) < min(most, len(x) - 1):
            chosen.append(int(sample))
        else:
            return fit, False


def _weights(x: Floats, values: Complexes, allowed: Floats, chosen: list[int]) -> Complexes:
    """The least singular vector of the rows' Loewner matrices, stacked and equilibrated."""
    rest = np.delete(np.arange(len(x)), chosen)
    if len(chosen) == 1:
        return np.ones(1, dtype=complex)
    distance = x[rest, None] - x[chosen]
    loewner = (values[:, rest, None] - values[:, None, chosen]) / distance
    loewner *= (abs(distance).min(axis=1) / allowed[:, rest])[:, :, None]
    stacked = loewner.reshape(-1, len(chosen))
    size = abs(stacked).max(axis=0)
    size[size == 0] = 1
    stacked /= size
    if len(stacked) > len(chosen):
        stacked = np.asarray(np.linalg.qr(stacked, mode="r"))
    return np.asarray(np.linalg.svd(stacked)[2][-1].conj() / size)
