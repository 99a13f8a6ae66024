"""What a plate's panels are made of, the theories that they obey, and how short their waves are."""

import numpy as np

from spectral.arrays import Complexes, Floats
from spectral.elements.damping import factors
from spectral.elements.theories.kirchhoff import KIRCHHOFF
from spectral.elements.theories.membrane import MEMBRANE
from spectral.elements.theories.mindlin import MINDLIN, SHORT_WAVE_MINDLIN
from spectral.elements.theories.plates import PlateTheory
from spectral.model import Case, Plate
from spectral.sections.laminate import Laminate, laminates


def panel_table(case: Case, plate: Plate) -> Laminate:
    """The laminate (part,) of each panel or wall, in the order of the case."""
    return laminates(case, [panel.layup for panel in plate.parts], plate.shear_coefficient)


def plate_theories(plate: Plate, short_waves: bool = False) -> tuple[PlateTheory, ...]:
    """The channels of every panel, bending first. `short_waves` are those beyond
    `short_wavenumber`, for which a theory may have other fields."""
    if plate.theory == "mindlin":
        return (SHORT_WAVE_MINDLIN if short_waves else MINDLIN,)
    return (KIRCHHOFF, MEMBRANE) if plate.walls else (KIRCHHOFF,)


def short_wavenumber(plate: Plate, sections: Laminate) -> float:
    """The k_x (rad/m) beyond which shear outweighs bending, or inf if nothing shears."""
    if plate.theory != "mindlin":
        return np.inf
    each = np.sqrt(sections.shear[:, 0] / sections.bending[:, 0, 0])
    return float(np.sqrt(each.min() * each.max()))


class WavenumberBound:
    """A bound on the k_x of all waves that travel along a plate, edge waves too.

    No plate has a slower wave than its panels have when they are cut apart, by Rayleigh's theorem.
    """

    def __init__(self, case: Case, plate: Plate) -> None:
        sections, widths = panel_table(case, plate), np.array(plate.widths)
        self._damping = sections.damping
        each = [theory.flexibility(sections, widths) for theory in plate_theories(plate)]
        #: a and b (theory, 1, panel) of `PlateTheory.flexibility`.
        self._a, self._b = np.array(each).swapaxes(0, 1)[:, :, None]

    def __call__(self, s: Complexes) -> Floats:
        """The bound (point,) in rad/m at each `s` (point,) in rad/s, with the panels' damping."""
        modulus_factor, inertia_factor = factors(self._damping, s[:, None])
        return self._largest(abs(inertia_factor / modulus_factor))

    def undamped(self, omega: Floats | float) -> Floats:
        """The same at each `omega` (rad/s), with no damping. The shape is that of `omega`."""
        return self._largest(np.reshape(omega, (-1, 1)) ** 2).reshape(np.shape(omega))

    def _largest(self, omega_squared: Floats) -> Floats:
        """The largest root k of k⁴ = ω²(a + bk²), over all theories and panels."""
        half = self._b * omega_squared / 2
        square = half + np.sqrt(half * half + self._a * omega_squared)
        return np.asarray(np.sqrt(square.max(axis=(0, 2))))

    def lowest_frequency(self, k: float) -> float:
        """The ω (rad/s) below which no undamped wave has the wavenumber `k` (rad/m), or inf."""
        flexibility = float((self._a / k**4 + self._b / k**2).max())
        return flexibility**-0.5 if flexibility else np.inf
