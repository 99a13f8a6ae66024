"""Closed-form solutions in plain SI numbers, which share no code with the solver."""

from spectral.analytic.beam import EndlessBeam, EulerBeam
from spectral.analytic.modal import modal_response
from spectral.analytic.plate import EndlessPlate, SimplySupportedPlate, SimplySupportedStrip
from spectral.analytic.pulse import History, Pulse
from spectral.analytic.rod import Rod
from spectral.analytic.steps import Scattering, beam_step, rod_step
from spectral.analytic.timoshenko import TimoshenkoBeam

__all__ = [
    "EndlessBeam",
    "EndlessPlate",
    "EulerBeam",
    "History",
    "Pulse",
    "Rod",
    "Scattering",
    "SimplySupportedPlate",
    "SimplySupportedStrip",
    "TimoshenkoBeam",
    "beam_step",
    "modal_response",
    "rod_step",
]
