"""The inverse Fourier transform from wavenumbers k_x to places x, with the error of each value.

It is the trapezoidal rule along a contour of `paths.py`. The change on halving the step is the
estimate of the sampling error.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from spectral.arrays import EPSILON, Booleans, Complexes, Floats, Integers
from spectral.transforms.wavenumber.paths import QuadratureRule, WavenumberPath
from spectral.transforms.wavenumber.poles import Poles
from spectral.transforms.wavenumber.residues import Residues, Spectra, residues_near

#: Complex values that one step of a sum may hold in one array.
BLOCK = 500_000

# Along a line s = σ + iω no pole is nearer than σ, so the error of a sum changes slowly. It is
# measured at points this many σ apart, and taken to be this many times larger between them. Both
# numbers are empirical.
_CHECK_SPACING, _CHECK_MARGIN = 2.0, 5.0


class SumTerms(NamedTuple):
    """`output` gains `weight` × the transform of `spectrum`, averaged from d = `near` to `far`.

    Shapes are (term,), and distances are in m.
    """

    output: Integers
    spectrum: Integers
    near: Floats
    far: Floats
    weight: Floats


class Sum(NamedTuple):
    """`values`, with their absolute errors from `sampling` and from `rounding`: (output, point)."""

    values: Complexes
    sampling: Floats
    rounding: Floats

    def settled(self, tolerance: float, together: bool = False) -> Booleans:
        """The points (point,) at which more samples are not needed, or would not help.

        The `tolerance` is a share of each value or, if they count `together`, of the largest.
        """
        size = abs(self.values).max(axis=0) if together else abs(self.values)
        allowed = np.maximum(tolerance * size - self.rounding, self.rounding)
        return np.asarray(~(self.sampling > allowed).any(axis=0))


def _checked_points(s: Complexes) -> Integers:
    """The points at which the error is measured: all, unless they rise along a line σ + iω."""
    sigma = s[0].real
    if sigma <= 0 or (s.real != sigma).any() or (np.diff(s.imag) <= 0).any():
        return np.arange(len(s))
    cell = np.floor(s.imag / (_CHECK_SPACING * sigma))
    return np.union1d(np.unique(cell, return_index=True)[1], [len(s) - 1])


class WavenumberTransform:
    """Sums the `terms`. `outputs` and `spectra` are the numbers of each.

    Terms that share a spectrum or a distance share its work, so a grid costs one matrix product.
    """

    def __init__(self, terms: SumTerms, outputs: int, spectra: int) -> None:
        stretches, stretch = np.unique(terms.near + 1j * terms.far, return_inverse=True)
        self._near, self._far, count = stretches.real, stretches.imag, len(stretches)
        pairs, pair = np.unique(terms.spectrum * count + stretch, return_inverse=True)
        spectrum, stretch = np.divmod(pairs, max(count, 1))
        place = np.arange(len(pairs)) - np.searchsorted(spectrum, spectrum)
        #: The stretches (spectrum, any) that each spectrum needs, unless it needs most of them.
        self._needed: Integers | None = None
        width = int(place.max(initial=0)) + 1
        if 4 * width < count:
            self._needed = np.zeros((spectra, width), dtype=np.int64)
            self._needed[spectrum, place] = stretch
        else:
            place, width = stretch, count
        at = (terms.output, (spectrum * width + place)[pair])
        self._mix = csr_array((terms.weight, at), shape=(outputs, spectra * width))
        self._mix.eliminate_zeros()
        self._mix_sizes = abs(self._mix)
        self._spectra, self.outputs = spectra, outputs
        self._kernel_values = max(count, 1) if self._needed is None else spectra * width
        #: The largest distance (m).
        self.farthest = float(self._far.max(initial=0))
        #: Products that are summed at each node.
        self.products = spectra * width

    def points_in_block(self, nodes: int) -> int:
        """How many points to sum at once on a path with this number of `nodes`."""
        samples = min(nodes, 32) * self._spectra
        return max(1, min(BLOCK // max(self.products, self.outputs, samples), BLOCK // 8 // nodes))

    def along(
        self,
        path: WavenumberPath,
        spectra: Spectra,
        s: Complexes,
        tolerance: float,
        halvings: int,
        together: bool = False,
        poles: Poles | None = None,
    ) -> Sum:
        """The sums at `s` (point,). The step is halved until they are `Sum.settled`, up to
        `halvings` times. A point at which the spectra are NaN gets NaN.

        The path may pass the `poles` on either side, and at any distance.
        """
        series, rounding = self._apply(path.series, spectra, s)
        found = Sum(series.copy(), np.zeros(series.shape), rounding)
        if not path.steps:
            return found
        integral, rounding = self._apply(path.rule(0), spectra, s)
        found.values[:] += integral
        found.rounding[:] += rounding
        residues = residues_near(path, poles, spectra, s) if poles else None
        if residues:
            found.values[:] += self._of_poles(residues, path.step, len(s))[0]
            sampled = found.rounding.copy()

        def halve(halving: int, points: Integers) -> None:
            added = self._apply(rules(halving), spectra, s[points], with_rounding=False)[0]
            integral[:, points] = added + integral[:, points] / 2
            values = series[:, points] + integral[:, points]
            if residues:
                more, error = self._of_poles(residues, path.step / 2**halving, len(s))
                values += more[:, points]
                found.rounding[:, points] = (sampled + error)[:, points]
            found.sampling[:, points] = abs(values - found.values[:, points])
            found.values[:, points] = values

        checked, rules = _checked_points(s), cache(path.rule)
        if residues:
            checked = np.union1d(checked, residues.point)
        halve(1, checked)
        between = np.setdiff1d(np.arange(len(s)), checked)
        after = np.searchsorted(checked, between)
        beside = np.maximum(*(found.sampling[:, checked[at]] for at in (after - 1, after)))
        found.sampling[:, between] = _CHECK_MARGIN * beside
        doubtful = ~found.settled(tolerance, together) | np.isnan(found.sampling).any(axis=0)
        if len(between := between[doubtful[between]]):
            halve(1, between)
        for halving in range(2, halvings + 1):
            active = np.flatnonzero(~found.settled(tolerance, together))
            if not len(active):
                break
            halve(halving, active)
        return found

    def _of_poles(self, residues: Residues, step: float, points: int) -> tuple[Complexes, Floats]:
        """What the poles add (output, point) to the rule of this `step`, and its error."""
        values = np.zeros((self.outputs, points), dtype=complex)
        errors = np.zeros(values.shape)
        share, steepness = residues.shares(step)
        terms = residues.residue * share
        uncertainty = (residues.error + residues.drift * self.farthest) * abs(share)
        uncertainty += residues.drift * steepness
        for point in np.unique(residues.point):
            own = slice(*np.searchsorted(residues.point, [point, point + 1]))
            kernel = residues.rule.part(own).kernel(self._near, self._far)
            values[:, [point]] = self._mix @ self._products(terms[:, None, own], kernel)
            errors[:, [point]] = self._mix_sizes @ self._products(
                uncertainty[:, None, own], abs(kernel)
            )
        return values, errors

    def _apply(
        self, rule: QuadratureRule, spectra: Spectra, s: Complexes, with_rounding: bool = True
    ) -> tuple[Complexes, Floats]:
        """One rule's sums (output, point), and a bound on their rounding."""
        values = np.zeros((self.outputs, len(s)), dtype=complex)
        rounding = np.zeros(values.shape)
        step = max(1, BLOCK // max(self._spectra * len(s), self._kernel_values))
        for start in range(0, len(rule.k), step):
            part = rule.part(slice(start, start + step))
            samples, error = spectra(s, part.k)
            kernel = part.kernel(self._near, self._far)
            values += self._mix @ self._products(samples, kernel)
            if with_rounding:
                # The phase kd is rounded too, at random from one node to the next.
                phase = np.minimum(abs(part.k) * self.farthest, len(rule.k))
                sizes = abs(samples) * (error + EPSILON * (2 + np.sqrt(phase)))
                rounding += self._mix_sizes @ self._products(sizes, abs(kernel))
        return values, rounding

    def _products(self, samples: NDArray[Any], kernel: NDArray[Any]) -> NDArray[Any]:
        """Sums over the nodes, (spectrum × stretch, point)."""
        by_stretch = kernel.T if self._needed is None else kernel.T[self._needed]
        return np.asarray(by_stretch @ samples.swapaxes(1, 2)).reshape(-1, samples.shape[1])
