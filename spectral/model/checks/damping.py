"""What a modal damping ratio cannot go with."""

from collections.abc import Iterator

from spectral.model.case_tables import (
    CaseTables,
    anechoic_ends,
    modal_ratio,
    used_materials,
)
from spectral.model.faults import Fault, Path, key_path
from spectral.model.joints import given_rates


def ratio_faults(case: CaseTables) -> Iterator[Fault]:
    """A modal ratio in an endless model, which has no modes, or beside any other damping."""
    if not modal_ratio(case):
        return
    remedy = "Give rayleigh = { alpha, beta } in its place, which is α/2ω + βω/2 at ω"
    for cause, paths in (
        ("an endless model has no modes", _endless(case)),
        ("it is the whole damping of every mode", _other_damping(case)),
    ):
        if path := next(paths, None):
            place = key_path(path)
            yield Fault(("damping", "ratio"), f"cannot go with {place}: {cause}. {remedy}")


def _endless(case: CaseTables) -> Iterator[Path]:
    yield from (("supports", node) for node in anechoic_ends(case))
    if case.periodic:
        yield ("periodic",)
    if case.plate and "anechoic" in case.plate.edges:
        yield "plate", "edges"
    if case.plate and case.plate.length is None:
        yield ("plate",)


def _other_damping(case: CaseTables) -> Iterator[Path]:
    used = used_materials(case)
    for name, material in case.materials.items():
        rayleigh = material.rayleigh
        for key, size in (
            ("loss_factor", material.loss_factor),
            ("rayleigh", rayleigh and (rayleigh.alpha or rayleigh.beta)),
            ("prony", any(term.weight for term in material.prony)),
        ):
            if size and name in used:
                yield "materials", name, key
    for table in ("springs", "foundations", "bushes"):
        for index, part in enumerate(getattr(case, table)):
            if any(given_rates(part.damping).values()) if table == "bushes" else part.damping:
                yield table, index, "damping"
            if part.loss_factor:
                yield table, index, "loss_factor"
    for index, given in enumerate(case.matrices):
        if given.C is not None and given.C.any():
            yield "matrices", index, "C"
