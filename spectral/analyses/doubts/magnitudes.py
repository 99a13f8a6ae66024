"""Implausible moduli, densities and damping, which are most often in the wrong unit.

No value is wrong by itself: gels are soft, and textbooks set everything to 1. So each is judged
against another, such as a modulus against its density.
"""

from collections.abc import Iterator
from math import sqrt

import numpy as np

from spectral.analyses.doubts.frame_facts import FrameFacts
from spectral.arrays import Booleans, Floats
from spectral.model import Case, Material
from spectral.model.case_tables import (
    modal_ratio,
    rayleigh_of,
    used_materials,
)
from spectral.model.faults import Path, key_path
from spectral.warning_names import named

# For a density (kg/m³) from each bound upward, a modulus (Pa) below that of any such solid:
# heavy metals; light metals and rock; soils and filled rubbers; plastics; gels and tissue;
# wood and dense foams.
_SOFTEST = ((7000, 5e8), (2600, 1e8), (1500, 1e6), (1150, 2e4), (900, 300), (300, 2e4), (100, 300))
# A structural material's modulus lies between these (Pa): the second is past diamond's.
STRUCTURAL, _STIFFEST = 1e9, 2e12
_DENSEST = 23_000  # kg/m³, past osmium
_FASTEST = 4e4  # m/s, twice diamond's bar speed
_MODULI_IN_GPA = (10, 500)
_LARGEST_BETA = 0.2  # s, which damps every mode above 1.6 Hz past critical
_LARGEST_RATIO = 0.3  # codes give 0.003 to 0.2, which they print in per cent
_LOSSIEST = 2.0  # the lossiest polymers have a loss factor of about 1.5

_Doubt = tuple[Path, str]


def magnitude_doubts(case: Case, frame: FrameFacts) -> Iterator[str]:
    """The implausible moduli, densities and damping of all that is in use."""
    materials = {name: case.materials[name] for name in used_materials(case)}
    by_stiffness = any(case.members[index].material is None for index in frame.examples)
    # A very stiff material beside anything flexible stands for a rigid part.
    flexible = case.springs or case.bushes or case.matrices or case.foundations or by_stiffness
    all_rigid = not flexible and all(
        (material.E or material.Ex or 0) > _STIFFEST for material in materials.values()
    )
    doubts: list[_Doubt] = [
        (("materials", name, *keys), text)
        for name, material in materials.items()
        for keys, text in (*_elastic_doubts(material, all_rigid), *_damping_doubts(material))
    ]
    doubts += _model_damping_doubts(case)
    doubts += _joint_damping_doubts(case)
    for path, text in doubts:
        yield named("implausible_value", f"{key_path(path)}: {text}.")


def is_nominal(value: Floats | float) -> Booleans:
    """Whether each value is 0 or a power of ten, and so is a stand-in and no real property."""
    exponent = np.log10(np.where(value <= 0, 1.0, value))
    return np.asarray(abs(exponent - np.round(exponent)) < 1e-9)


def _main_modulus(material: Material) -> tuple[str, float | None]:
    """The key and the value (Pa) of the modulus by which a material is judged."""
    if material.Ex and material.Ey:
        return ("Ex", material.Ex) if material.Ex >= material.Ey else ("Ey", material.Ey)
    return ("E", material.E) if material.E else ("G", material.G)


def _elastic_doubts(material: Material, all_rigid: bool) -> Iterator[_Doubt]:
    key, modulus = _main_modulus(material)
    density = material.density
    if modulus is None or density is None:
        return
    softest = next((least for bound, least in _SOFTEST if density >= bound), 0.0)
    # With no density in SI to go by: a massless member, or both values from a handbook.
    in_gpa = _MODULI_IN_GPA[0] < modulus < _MODULI_IN_GPA[1] and not is_nominal(modulus)
    if modulus < softest or (in_gpa and (density == 0 or (density > 1 and density % 1))):
        yield (
            (key,),
            f"{modulus:g} Pa is far too soft for a solid of density {density:g} kg/m³. A bare "
            "number is in Pa: give it with the unit that you meant, such as GPa, MPa or psi",
        )
    elif modulus > _STIFFEST:
        if all_rigid and density >= 100:
            yield (key,), f"{modulus:g} Pa is far stiffer than diamond. Give it with its unit"
    elif modulus >= STRUCTURAL and density > _DENSEST:
        yield (
            ("density",),
            f"{density:g} kg/m³ is denser than any solid. If it is a weight in N/m³, the density "
            f"is {density / 9.80665:.4g}",
        )
    elif modulus >= STRUCTURAL and not is_nominal(density) and modulus > _FASTEST**2 * density:
        yield (
            ("density",),
            f"{density:g} kg/m³ is far too light for its modulus: waves would travel at "
            f"{sqrt(modulus / density) / 1e3:.3g} km/s. A bare number is in kg/m³: give it with "
            "its unit, or write 0 for no mass",
        )


def _damping_doubts(material: Material) -> Iterator[_Doubt]:
    structural = (_main_modulus(material)[1] or 0) >= STRUCTURAL
    if (eta := material.loss_factor) >= (1 if structural else _LOSSIEST):
        yield ("loss_factor",), _too_lossy(eta)
    if structural and material.rayleigh and (beta := material.rayleigh.beta) >= _LARGEST_BETA:
        yield ("rayleigh", "beta"), _overdamping(beta)


def _model_damping_doubts(case: Case) -> Iterator[_Doubt]:
    if (ratio := modal_ratio(case)) >= _LARGEST_RATIO:
        text = f'{ratio:g} is {ratio:.0%} of critical damping. For per cent, write "{ratio:g} %"'
        yield ("damping", "ratio"), text
    # Springs and masses alone may be a model in unit values, whose modes lie near 1 rad/s.
    if (beta := rayleigh_of(case).beta) >= _LARGEST_BETA and (case.members or case.plate):
        yield ("damping", "rayleigh", "beta"), _overdamping(beta)


def _joint_damping_doubts(case: Case) -> Iterator[_Doubt]:
    for table in ("springs", "bushes", "foundations"):
        for index, part in enumerate(getattr(case, table)):
            if part.loss_factor >= _LOSSIEST:
                yield (table, index, "loss_factor"), _too_lossy(part.loss_factor)


def _too_lossy(eta: float) -> str:
    return f'{eta:g} is {eta:.0%}, beyond any such material. For per cent, write "{eta:g} %"'


def _overdamping(beta: float) -> str:
    return (
        f"{beta:g} s damps every mode above {2 / beta:.2g} rad/s past critical. It multiplies "
        "the stiffness, and is 2ζ/ω for a damping ratio ζ at ω: check that it is not alpha"
    )
