"""What a user describes: validated, and in SI."""

from spectral.model.analyses import (
    Bands,
    Buckling,
    DampedModes,
    Dispersion,
    FrequencyResponse,
    Modes,
    RandomResponse,
    Scattering,
    Static,
    TimeResponse,
    WaveField,
    Wavenumbers,
)
from spectral.model.case import Case
from spectral.model.damping import Damping
from spectral.model.frame import Foundation, Mass, Member, Spring
from spectral.model.imports import Import
from spectral.model.initial import Initial
from spectral.model.joints import Bush, Constraint, RigidLink, Support
from spectral.model.loads import Load
from spectral.model.materials import Material, PronyTerm, Rayleigh
from spectral.model.matrices import Matrices
from spectral.model.periodic import Periodic
from spectral.model.plate import Panel, Plate, Ply, Wall
from spectral.model.probes import Probe
from spectral.model.sections import Section
from spectral.model.signals import Record, Signal
from spectral.model.theories import Theory
from spectral.model.values import Range

__all__ = [
    "Bands",
    "Buckling",
    "Bush",
    "Case",
    "Constraint",
    "DampedModes",
    "Damping",
    "Dispersion",
    "Foundation",
    "FrequencyResponse",
    "Import",
    "Initial",
    "Load",
    "Mass",
    "Material",
    "Matrices",
    "Member",
    "Modes",
    "Panel",
    "Periodic",
    "Plate",
    "Ply",
    "Probe",
    "PronyTerm",
    "RandomResponse",
    "Range",
    "Rayleigh",
    "Record",
    "RigidLink",
    "Scattering",
    "Section",
    "Signal",
    "Spring",
    "Static",
    "Support",
    "Theory",
    "TimeResponse",
    "Wall",
    "WaveField",
    "Wavenumbers",
]
