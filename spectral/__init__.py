"""Vibration and wave propagation in beams, frames and plates, by exact elements."""

from importlib import import_module
from typing import TYPE_CHECKING

from spectral.errors import InputError, SpectralError, SpectralWarning
from spectral.version import __version__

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
    "InputError",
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
    "Result",
    "Results",
    "RigidLink",
    "Scattering",
    "Section",
    "Signal",
    "SpectralError",
    "SpectralWarning",
    "Spring",
    "Static",
    "Support",
    "Theory",
    "TimeResponse",
    "Wall",
    "WaveField",
    "Wavenumbers",
    "__version__",
    "compare",
    "example",
    "load",
    "open",
    "plot_model",
    "run",
    "section_properties",
    "shape_functions",
]

# The names are imported on first use, so that the command starts without NumPy and pydantic.
if TYPE_CHECKING:
    from spectral.api.functions import (
        compare,
        example,
        load,
        open,
        plot_model,
        run,
        section_properties,
        shape_functions,
    )
    from spectral.api.result import Result
    from spectral.api.results import Results
    from spectral.api.signatures import (
        Bands,
        Buckling,
        Bush,
        Case,
        Constraint,
        DampedModes,
        Damping,
        Dispersion,
        Foundation,
        FrequencyResponse,
        Import,
        Initial,
        Load,
        Mass,
        Material,
        Matrices,
        Member,
        Modes,
        Panel,
        Periodic,
        Plate,
        Ply,
        Probe,
        PronyTerm,
        RandomResponse,
        Range,
        Rayleigh,
        Record,
        RigidLink,
        Scattering,
        Section,
        Signal,
        Spring,
        Static,
        Support,
        Theory,
        TimeResponse,
        Wall,
        WaveField,
        Wavenumbers,
    )
else:

    def __getattr__(name: str) -> object:
        if name == "analytic":
            return import_module("spectral.analytic")
        if name not in __all__:
            raise AttributeError(f"module 'spectral' has no attribute {name!r}")
        homes = {"Result": "api.result", "Results": "api.results"}
        home = "api.functions" if name.islower() else homes.get(name, "model")
        return getattr(import_module(f"spectral.{home}"), name)

    def __dir__() -> list[str]:
        return sorted([*__all__, "analytic"])
