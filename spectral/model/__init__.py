"""What a user describes: validated, and in SI."""

from spectral.model.analyses import (
    DampedModes,
    Dispersion,
    FrequencyResponse,
    Modes,
    TimeResponse,
    WaveField,
    Wavenumbers,
)
from spectral.model.case import Case
from spectral.model.frame import Foundation, Mass, Member, Spring
from spectral.model.loads import Load
from spectral.model.materials import Material, PronyTerm, Rayleigh
from spectral.model.matrices import Matrices
from spectral.model.plate import Panel, Plate
from spectral.model.probes import Probe
from spectral.model.sections import Section
from spectral.model.signals import Record, Signal
from spectral.model.theories import Theory
from spectral.model.values import Range

__all__ = [
    "Case",
    "DampedModes",
    "Dispersion",
    "Foundation",
    "FrequencyResponse",
    "Load",
    "Mass",
    "Material",
    "Matrices",
    "Member",
    "Modes",
    "Panel",
    "Plate",
    "Probe",
    "PronyTerm",
    "Range",
    "Rayleigh",
    "Record",
    "Section",
    "Signal",
    "Spring",
    "Theory",
    "TimeResponse",
    "WaveField",
    "Wavenumbers",
]
