"""A deck's tables together with a case's own, as one valid case."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from spectral.arrays import Booleans
from spectral.errors import InputError
from spectral.io.decks.deck import Deck, Entry
from spectral.io.decks.restraints import (
    around_irregular_nodes,
    described,
    drop_idle_torsion,
    held_dofs,
    hold,
    plane_dofs,
    regular_nodes,
    restrict,
    support_dofs,
)
from spectral.model import Case
from spectral.model.case_tables import node_indices
from spectral.model.checks.names import entries, tables_in
from spectral.model.faults import listed
from spectral.model.sections import SHAPE_KEYS, SHEAR_COEFFICIENTS
from spectral.model.values import DOFS

_PLACE = re.compile(r'(\w+)(?:\[(\d+)\]|\.(?:"([^"]*)"|([\w-]+)))')
_DIMENSIONS = {key for keys in SHAPE_KEYS.values() for key in keys}
# Keys of a member that list only names.
_NAMES = ("nodes", "neglect")


def merged_case(deck: Deck, own: dict[str, Any]) -> Case:
    """The case of a deck with its `own` tables, whose entries come first in every list."""
    drop_idle_torsion(deck, own)
    _warn_of_fixed_values(deck, own)
    if isinstance(dofs := own.get("dofs"), list):
        restrict(deck, [str(dof).lower() for dof in dofs])
    case = _validated(deck, own)
    if "dofs" not in own:
        case = _in_its_plane(deck, own, case, held_dofs(case))
    return _without_singularities(deck, own, case) if deck.autospc else case


def _in_its_plane(deck: Deck, own: dict[str, Any], case: Case, still: Booleans) -> Case:
    """The case with `dofs` set, if the `still` dofs (node, 6) confine it to a plane."""
    kept = plane_dofs(case, still)
    if kept is None or tuple(kept) == case.kept_dofs:
        return case
    deck.tables["dofs"] = kept
    deck.note(f"The nodes move only in {', '.join(kept)}, and so do the members.")
    restrict(deck, kept)
    return _validated(deck, own)


def _without_singularities(deck: Deck, own: dict[str, Any], case: Case) -> Case:
    """The case with its motions of no stiffness held, as AUTOSPC does."""
    regular = regular_nodes(case)
    if (regular | held_dofs(case).all(axis=1)).all():  # as in most large decks, which need no mesh
        return case
    from spectral.assembly.frame import singularities as search

    mesh = search.undamped_mesh(around_irregular_nodes(case, regular))
    slack, directions = search.singularities(mesh)
    slack[regular], directions = False, [each for each in directions if not regular[each[0]]]
    before, affected = case, hold(deck, case, directions)
    if directions:
        case = _validated(deck, own)
        deck.note(f"AUTOSPC holds what has mass and no stiffness: {described(case, affected)}.")
    if "dofs" not in own:
        case = _in_its_plane(deck, own, case, held_dofs(case) | slack)
    mesh = mesh if case is before else search.undamped_mesh(around_irregular_nodes(case, regular))
    stops, moved = search.massless_mechanisms(mesh, regular)
    if stops:
        held = hold(deck, case, stops)
        case = _validated(deck, own)
        deck.note(f"A mechanism that has no mass is held by {described(case, held)}.")
    weighed = np.any([np.not_equal(load.gravity, 0) for load in case.loads if load.gravity], axis=0)
    if (hanging := affected[:, :3] & weighed).any():
        text = f"AUTOSPC holds {described(case, np.pad(hanging, ((0, 0), (0, 3))))} against gravity"
        deck.warn("import_held_load", f"{text}, so that weight goes straight to the ground.")
    number, affected = node_indices(case), affected | moved
    for load in case.loads:
        if load.node and load.dof in DOFS and affected[number[load.node], DOFS.index(load.dof)]:
            deck.warn(
                "import_held_load",
                f"a load acts on {load.dof} at node {load.node}, which can move with no stiffness "
                "against it. That motion is held, so the load may go straight to the ground.",
            )
            break
    return case


def _validated(deck: Deck, own: dict[str, Any]) -> Case:
    """The case that the deck's tables and its `own` make together. Faults name their cards."""
    source = {"title": deck.title} if deck.title else {}
    tables = deck.tables | {"loads": _wanted_loads(deck, own)}
    source |= {key: _rounded(value) for key, value in tables.items() if value}
    for key, value in own.items():
        source[key] = _joined(deck, key, source.get(key), value)
    try:
        return Case(**source)
    except InputError as error:
        raise InputError(*(_with_origin(deck, own, fault) for fault in error.faults)) from None


def _rounded(value: Any) -> Any:
    """A copy to 15 digits, which hides the last bits that a change of units leaves."""
    if isinstance(value, float):
        return _to_15_digits(value)
    if isinstance(value, dict):
        return {
            key: each if type(each) is str or key in _NAMES else _rounded(each)
            for key, each in value.items()
        }
    return list(map(_rounded, value)) if isinstance(value, list | tuple) else value


@lru_cache(maxsize=4096)
def _to_15_digits(value: float) -> float:
    return float(f"{value:.15g}") + 0.0


def _wanted_loads(deck: Deck, own: dict[str, Any]) -> list[Any]:
    """The deck's loads in those load cases that the case names and does not have itself."""
    has = {str(load.get("load_case")) for _, load in tables_in(own.get("loads"))}
    loads: list[Any] = []
    for name in dict.fromkeys(name for name in _named_load_cases(own) if name not in has):
        if name in deck.refusals:
            raise InputError(f'the load case "{name}" cannot be had: {deck.refusals[name]}')
        loads += deck.loads.get(name, ())
    return loads


def _named_load_cases(own: dict[str, Any]) -> Iterator[str]:
    for _, table in (*tables_in(own.get("analyses")), *tables_in(own.get("initial"))):
        yield from (str(table[key]) for key in ("preload", "release") if key in table)
        yield from (str(name) for _, name in entries(table.get("load_cases")))
        yield from (str(name) for name, _ in entries(table.get("psd")))


def _joined(deck: Deck, table: str, imported: Any, own: Any) -> Any:
    """One table of both. An own entry adds its keys to an imported one of the same name."""
    if isinstance(imported, list) and isinstance(own, list) and table != "dofs":
        return own + imported
    if not (isinstance(imported, dict) and isinstance(own, dict)) or table == "damping":
        return own
    joined = imported | own
    for name in (name for name in own if name in imported):
        first, second = imported[name], own[name]
        held = [support_dofs(first), support_dofs(second)] if table == "supports" else [None] * 2
        if table in ("materials", "sections") and isinstance(second, dict):
            joined[name] = _changed(deck, f"{table}.{name}", first, second)
            deck.note(f"The case's own keys change the deck's {table}.{name}.")
        elif held[0] is not None and held[1] is not None:
            joined[name] = list(dict.fromkeys(held[0] + held[1]))
        else:
            cause = f"{deck.name} has this already. Use another name, or change it in the case"
            raise InputError(f"{table}.{name}: {cause} that `spectral import` writes")
    return joined


def _changed(deck: Deck, place: str, imported: Entry, own: Entry) -> Entry:
    """A deck's material or section, updated by a case's `own` keys.

    Imported keys that would contradict the new ones are dropped.
    """
    stale = {"G", "nu"} if own.keys() & {"G", "nu"} else set()
    if own.keys() & {"shape", *_DIMENSIONS}:
        stale = imported.keys() & {"A", "Iy", "Iz", "Iyz", "J"} - own.keys()
        if stale:
            text = (
                f"{place} takes {listed(sorted(stale))} from its new shape, and not from the deck."
            )
            deck.warn("import_left_out", text)
    if "shape" in own:
        stale |= _DIMENSIONS - {*SHAPE_KEYS.get(str(own["shape"]).lower(), ())}
    if "shear_coefficient" in own:
        stale |= {*SHEAR_COEFFICIENTS}
    return {key: value for key, value in imported.items() if key not in stale} | own


def _warn_of_fixed_values(deck: Deck, own: dict[str, Any]) -> None:
    """Warn if the case's `own` tables change a material whose values are fixed in other entries."""
    changes = dict(tables_in(own.get("materials")))
    for each in deck.fixed_values if changes else ():
        keys = [key for key in each.keys if key in changes.get(each.material, ())]
        if keys and each.table in deck.tables:
            deck.warn(
                "import_left_out",
                f"materials.{each.material}.{keys[0]} does not reach [{each.table}], which hold "
                f"the deck's own value, as from {each.card}. Change it in the deck.",
            )
            del changes[each.material]


def _with_origin(deck: Deck, own: dict[str, Any], fault: str) -> str:
    """A fault in an imported entry, led by the file, the line and the card that it came from."""
    if not (found := _PLACE.match(fault)):
        return fault
    table, given = found[1], own.get(found[1], ())
    key: str | int = found[3] or found[4] or ""
    if found[2]:
        key = int(found[2]) - 1 - (len(given) if isinstance(given, list) else 0)
    origin = None if isinstance(given, dict) and key in given else deck.origins[table].get(key)
    return fault if origin is None else f"{origin}: as {fault}"
