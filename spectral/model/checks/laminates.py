"""Faults in what a plate is made of."""

from collections.abc import Iterator
from math import isclose

from spectral.model.case_tables import CaseTables
from spectral.model.faults import Fault, Path
from spectral.model.materials import TRANSVERSE, Material, Rayleigh
from spectral.model.plate import Plate, Ply


def laminate_faults(case: CaseTables, plate: Plate) -> Iterator[Fault]:
    """The faults of a plate's materials, and of the order of its plies."""
    for name in dict.fromkeys(ply.material for ply in plate.plies):
        if (material := case.materials.get(name)) is not None:
            yield from _material_faults(("materials", name), material, plate.theory)
    for index, panel in enumerate(plate.parts):
        if all(ply.material in case.materials for ply in panel.plies):
            for cause in layup_faults(case, panel.plies):
                yield Fault(("plate", plate.parts_key, index, "plies"), cause)


def _material_faults(path: Path, material: Material, theory: str) -> Iterator[Fault]:
    needed = ("density",) if material.is_orthotropic else ("E", "density")
    if missing := [key for key in needed if getattr(material, key) is None]:
        yield from (Fault((*path, key), "is missing") for key in missing)
    elif material.is_orthotropic:
        for key in TRANSVERSE:
            if theory == "mindlin" and getattr(material, key) is None:
                yield Fault((*path, key), 'is missing: theory = "mindlin" shears the plate with it')
    elif (nu := material.poisson_ratio) is None:
        yield Fault(path, "nu or G is missing: a plate needs Poisson's ratio")
    elif nu > 0.5:
        yield Fault((*path, "G"), f"gives nu = {nu:.3g}: a plate takes at most 0.5")


def layup_faults(case: CaseTables, plies: tuple[Ply, ...]) -> Iterator[str]:
    """Why some `plies` are no symmetric laminate with one kind of damping."""
    layers = _layers(case, plies)
    for (first, kind, size), (last, mirror, other_size) in zip(layers, layers[::-1], strict=True):
        if kind != mirror or not isclose(size, other_size, rel_tol=1e-9):
            yield (
                f"are not symmetric about the middle plane, as plies {first} and {last} show. "
                "An unsymmetric laminate couples bending to stretching, which these plates cannot "
                "do. List every ply, from one face to the other"
            )
            break
    laws = {ply.material: _damping(case.materials[ply.material]) for ply in plies}
    names = list(laws)
    if other := next((name for name in names if laws[name] != laws[names[0]]), None):
        yield (
            f'"{names[0]}" and "{other}" differ in damping, and a laminate takes one law. Give '
            "both the loss_factor, rayleigh and prony of the laminate as a whole"
        )


def _layers(case: CaseTables, plies: tuple[Ply, ...]) -> list[tuple[int, tuple[str, bool], float]]:
    """Runs of like plies: the number of the first, what they are, and their thickness (m)."""
    layers: list[tuple[int, tuple[str, bool], float]] = []
    for number, ply in enumerate(plies, start=1):
        kind = (ply.material, ply.crosswise and case.materials[ply.material].is_orthotropic)
        if layers and layers[-1][1] == kind:
            layers[-1] = (layers[-1][0], kind, layers[-1][2] + ply.thickness)
        else:
            layers.append((number, kind, ply.thickness))
    return layers


def _damping(material: Material) -> tuple[object, ...]:
    rayleigh = material.rayleigh or Rayleigh()
    prony = sorted((term.weight, term.time) for term in material.prony if term.weight)
    return material.loss_factor, rayleigh.alpha, rayleigh.beta, prony
