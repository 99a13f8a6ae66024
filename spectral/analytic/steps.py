"""What becomes of a wave at an abrupt change of section."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from spectral.analytic.checks import require_positive


class Scattering(NamedTuple):
    """Displacement amplitudes at the step for a unit wave that arrives, with time as exp(+iωt).

    The near fields decay away from the step. The reflected share of the power is |reflected|².
    """

    reflected: complex
    transmitted: complex
    reflected_near_field: complex = 0.0
    transmitted_near_field: complex = 0.0


def rod_step(EA: tuple[float, float], mass: tuple[float, float]) -> Scattering:
    """A wave passing from one rod to another: each pair is (before, beyond), in N and kg/m.

    >>> step = sp.analytic.rod_step(EA=(1, 3), mass=(1, 3))
    >>> round(abs(step.reflected) ** 2, 6)
    0.25
    """
    require_positive(EA=min(EA), mass=min(mass))
    ratio = sqrt(EA[1] * mass[1] / (EA[0] * mass[0]))
    return Scattering((1 - ratio) / (1 + ratio), 2 / (1 + ratio))


def beam_step(EI: tuple[float, float], mass: tuple[float, float]) -> Scattering:
    """The same for Euler–Bernoulli beams, in N·m² and kg/m. It holds at every frequency."""
    require_positive(EI=min(EI), mass=min(mass))
    rigidity_ratio = EI[1] / EI[0]
    wavenumber_ratio = (mass[1] / mass[0] / rigidity_ratio) ** 0.25
    order = np.arange(4)
    beyond = wavenumber_ratio**order * np.array([1, 1, rigidity_ratio, rigidity_ratio])
    # Deflection, slope, moment and shear are continuous.
    waves = [-(1j**order), beyond * (-1j) ** order, -np.ones(4), beyond * (-1.0) ** order]
    return Scattering(*map(complex, np.linalg.solve(np.transpose(waves), (-1j) ** order)))
