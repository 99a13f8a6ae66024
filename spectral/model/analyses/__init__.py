"""The analyses that a case can ask for."""

from typing import Annotated, Any, get_args

from pydantic import BeforeValidator, Field

from spectral.model.analyses.eigenvalues import Buckling, DampedModes, Modes
from spectral.model.analyses.responses import (
    FrequencyResponse,
    LoadedAnalysis,
    RandomResponse,
    Static,
    TimeResponse,
    WaveField,
    Wavenumbers,
    field_probe,
)
from spectral.model.analyses.shared import Analysis
from spectral.model.analyses.waves import Bands, Dispersion, Scattering
from spectral.model.faults import Fault, TableError, listed, suggest
from spectral.model.values import keyword

__all__ = [
    "Analysis",
    "AnyAnalysis",
    "Bands",
    "Buckling",
    "DampedModes",
    "Dispersion",
    "FrequencyResponse",
    "LoadedAnalysis",
    "Modes",
    "RandomResponse",
    "Scattering",
    "Static",
    "TimeResponse",
    "WaveField",
    "Wavenumbers",
    "field_probe",
]

_AnyTable = (
    FrequencyResponse
    | TimeResponse
    | Modes
    | DampedModes
    | Dispersion
    | Scattering
    | WaveField
    | Static
    | Buckling
    | RandomResponse
    | Bands
)
TYPES = tuple(table.model_fields["type"].default for table in get_args(_AnyTable))


def _known_type(table: Any) -> Any:
    if not isinstance(table, dict):
        raise ValueError("must be a table, headed [analyses.NAME]")
    if "type" not in table:
        raise TableError(Fault(("type",), f"is missing. Choose from {listed(TYPES, 'or')}"))
    if (name := keyword(str(table["type"]))) not in TYPES:
        raise TableError(Fault(("type",), f'unknown analysis "{name}"{suggest(name, TYPES)}'))
    return table | {"type": name}


AnyAnalysis = Annotated[_AnyTable, Field(discriminator="type"), BeforeValidator(_known_type)]
