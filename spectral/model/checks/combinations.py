"""The features that a kind of structure does not offer, in one table.

What a modal damping ratio excludes is in `damping.py`, and what a member's theory excludes is in
`theories.py`.
"""

from collections.abc import Iterator

from spectral.model.analyses import TYPES
from spectral.model.attachments import attached
from spectral.model.case_tables import CaseTables, anechoic_ends, modal_ratio
from spectral.model.faults import Fault, Path, listed

# The analyses that treat a periodic model as endless. All others would solve its one cell.
_PERIODIC_TYPES = ("bands", "frequency_response", "time_response", "random_response", "dispersion")
_INSTEAD = {
    "modes": 'Its frequencies depend on the phase: ask for "bands"',
    "static": "Ask for a frequency_response at 0 Hz",
    "field": "Read it with probes, each in its cell",
}
_ONE_CELL = "is not offered with [[periodic]], whose loads act on one cell alone"
_NOT_BARE = "is not offered for a plate with masses or springs on it"

#: For each of the `_structures`: the `_features` that it refuses, each with its message.
NOT_OFFERED: dict[str, dict[str, str]] = {
    "anechoic": {
        "buckling": "buckling needs a frame of finite length: give its anechoic end another support"
    },
    "periodic": {
        kind: f'"{kind}" is not offered with [[periodic]], which makes the model endless. '
        + _INSTEAD.get(kind, f"Choose from {listed(_PERIODIC_TYPES, 'or')}")
        for kind in TYPES
        if kind not in _PERIODIC_TYPES
    }
    | {
        "preload": f"{_ONE_CELL}. Give the members an axial_force",
        "gravity": f"gravity {_ONE_CELL}",
        "ground": f"a ground motion {_ONE_CELL}",
        "path": f"a moving force {_ONE_CELL}",
        "initial": "is not offered with [[periodic]]. Give an impulse as a load",
    },
    "plate": {
        "preload": "is for frames: a plate has no forces in its own plane",
        "periodic": "is for a frame alone, and this case has a plate",
        "scattering": "scattering is for frames, not for a plate. Ask for its dispersion or its "
        "field",
    },
    "plate with attachments": {
        "damped_modes": f"damped_modes {_NOT_BARE}. Ask for modes, and for a frequency_response to "
        "see the damping",
        "dispersion": f"dispersion {_NOT_BARE}. Its waves are those of the bare plate: put that in "
        "a case of its own",
    },
    "frame on a plate": {
        "compression": "compression is not offered on a plate, where buckling would go unchecked",
        "exact taper": "on a plate, a taper needs elements",
        "power": '"power" is not offered beside a plate',
    },
    "frame on a plate with a modal ratio": {
        "path": "on a plate, a moving force cannot go with damping.ratio. Give rayleigh instead"
    },
}


def combination_faults(case: CaseTables) -> Iterator[Fault]:
    """A fault at each use of a feature that the case's structure does not offer."""
    refused = {key: cause for kind in _structures(case) for key, cause in NOT_OFFERED[kind].items()}
    for feature, path in _features(case) if refused else ():
        if feature in refused:
            yield Fault(path, refused[feature])


def _structures(case: CaseTables) -> list[str]:
    """The kinds of structure that a case is. It may be several."""
    panels = case.plate and case.plate.panels
    kinds = {
        "anechoic": anechoic_ends(case) and not case.plate,
        "periodic": case.periodic and not case.plate,
        "plate": case.plate,
        "plate with attachments": panels and any(attached(case)),
        "frame on a plate": panels and case.nodes,
        "frame on a plate with a modal ratio": panels and case.nodes and modal_ratio(case),
    }
    return [kind for kind, applies in kinds.items() if applies]


def _features(case: CaseTables) -> Iterator[tuple[str, Path]]:
    """The features that a case uses, each with its place."""
    for name, analysis in case.analyses.items():
        yield analysis.type, ("analyses", name)
        if analysis.preload is not None:
            yield "preload", ("analyses", name, "preload")
    for index, member in enumerate(case.members):
        if member.axial_force < 0:
            yield "compression", ("members", index, "axial_force")
        if len(set(member.section_names)) > 1 and not member.elements:
            yield "exact taper", ("members", index, "section")
    for index, load in enumerate(case.loads):
        for key in ("gravity", "ground", "path"):
            if getattr(load, key):
                yield key, ("loads", index, key)
    for index, probe in enumerate(case.probes):
        yield probe.quantity, ("probes", index, "quantity")
    yield from ((table, (table,)) for table in ("initial", "periodic") if getattr(case, table))
