"""What an imported model must not move in: dofs with no stiffness, and those out of its plane."""

from collections.abc import Callable, Collection
from itertools import compress
from typing import Any

import numpy as np

from spectral.analyses.doubts.proximity import components
from spectral.arrays import Booleans, Floats
from spectral.io.decks.deck import Deck, Entry
from spectral.io.decks.vectors import axes_from, plus
from spectral.model import Case
from spectral.model.case_tables import connector_nodes, node_indices, turned_support
from spectral.model.faults import first_few, listed
from spectral.model.frame import local_dofs
from spectral.model.geometry import member_axes, member_nodes
from spectral.model.values import DOFS

_TURNING_TABLES = ("members", "masses", "springs", "bushes", "loads", "initial")
_KINK = 1e-3  # rad, between two beams that are plainly not in line
# For each global plane, the motions in it and those out of it.
_FAMILIES = [
    family
    for inside in (("ux", "uy", "rz"), ("ux", "uz", "ry"), ("uy", "uz", "rx"))
    for family in (set(inside), set(DOFS) - set(inside))
]


def held_dofs(case: Case) -> Booleans:
    """The dofs (node, 6) that plain supports hold, and all those of nodes that nothing uses."""
    used = {node for member in case.members for node in member.nodes} | connector_nodes(case)
    used |= {mass.node for mass in case.masses}
    used |= {node for part in case.matrices for node, _ in part.dofs}
    held = np.array([[name not in used] * len(DOFS) for name in case.nodes])
    number = node_indices(case)
    for name in case.supports:
        if not turned_support(case, name):
            dofs = case.held_dofs(name)
            held[number[name]] |= [dof in dofs for dof in DOFS]
    return held


def regular_nodes(case: Case) -> Booleans:
    """Which nodes (node,) surely have both stiffness and mass in every direction.

    They are those of a connected frame of unreleased beams with mass, not all in one line. AUTOSPC
    need not search them.
    """
    number, is_whole = node_indices(case), dict[object, bool]()
    whole = []
    for index, member in enumerate(case.members):
        if (kind := (member.theory, member.neglect, member.material)) not in is_whole:
            material = case.materials.get(member.material or "")
            is_whole[kind] = bool(material and material.density) and local_dofs(member) == DOFS
            is_whole[kind] &= (
                "stretching" not in member.neglect and member.theory not in case.theories
            )
        if is_whole[kind] and not (member.releases or member.hinges):
            whole.append(index)
    links = [[number[n] for n in link.nodes] for link in case.rigid_links if link.dofs is None]
    ends, chords = member_nodes(case)[whole], member_axes(case)[1][whole, 0]
    part = np.array(components(len(number), ends.tolist() + links))
    example = np.zeros((len(number), 3))
    example[part[ends[:, 0]]] = chords
    kinked = np.linalg.norm(np.cross(chords, example[part[ends[:, 0]]]), axis=1) > _KINK
    return np.isin(part, part[ends[kinked, 0]])


def around_irregular_nodes(case: Case, regular: Booleans) -> Case:
    """The case with only those members that can stiffen or weigh a node that is not `regular`.

    `regular` is (node,). The nodes keep their numbers, and the mesh of a large frame is then small.
    """
    if case.foundations:  # they name members
        return case
    ties = (tie.nodes for table in (case.rigid_links, case.constraints) for tie in table)
    near = {*compress(case.nodes, ~regular), *(name for nodes in ties for name in nodes)}
    members = tuple(member for member in case.members if not near.isdisjoint(member.nodes))
    return case.model_copy(update={"members": members, "loads": (), "probes": ()})


def plane_dofs(case: Case, still: Booleans) -> list[str] | None:
    """The dofs to keep if the model moves only in a global plane, or only out of it. Else None.

    `still` (node, 6) marks the dofs that cannot move. Without `dofs`, exact members would still
    vibrate in those motions between their held ends. Loaded or probed motions are kept.
    """
    everywhere = {dof for dof, column in zip(DOFS, still.T, strict=True) if column.all()}
    everywhere -= {probe.dof for probe in case.probes if probe.quantity != "force"}
    for load in (load for load in case.loads if load.axes == "global"):
        everywhere -= {load.dof, load.ground, *compress(DOFS, load.gravity or ())}
    everywhere |= set(DOFS) - set(case.kept_dofs)
    dropped = set[str]().union(*(family for family in _FAMILIES if family <= everywhere))
    return [dof for dof in DOFS if dof not in dropped] if 0 < len(dropped) < len(DOFS) else None


def hold(deck: Deck, case: Case, directions: list[tuple[int, Floats]]) -> Booleans:
    """Hold directions of a case, each a node and its weights (6,), by adding to the deck's tables.

    Returns the dofs (node, 6) that have a part in them.
    """
    names, touched = list(case.nodes), np.zeros((len(case.nodes), len(DOFS)), dtype=bool)
    for node, weights in directions:
        name = names[node]
        terms = [(name, d, w) for d, w in zip(DOFS, weights.tolist(), strict=True) if w]
        touched[node] |= weights != 0
        if len(terms) > 1 or turned_support(case, name):
            deck.add("constraints", {"name": "AUTOSPC", "terms": terms}, "AUTOSPC")
        else:
            before = support_dofs(deck.tables.get("supports", {}).get(name)) or ()
            held = [dof for dof in DOFS if dof in before or dof == terms[0][1]]
            deck.put("supports", name, held, "AUTOSPC")
    return touched


def described(case: Case, dofs: Booleans) -> str:
    """A few of the `dofs` (node, 6) in words, such as "uz at 3 and uz, rx at 4"."""
    names, nodes = list(case.nodes), np.flatnonzero(dofs.any(axis=1)).tolist()
    words = [f"{'/'.join(np.compress(dofs[node], DOFS))} at {names[node]}" for node in nodes[:5]]
    return listed(first_few(words + [""] * (len(nodes) - len(words)), 4))


def support_dofs(support: Any) -> tuple[str, ...] | None:
    """The dofs that a support in global axes holds, as it is written. None for any other."""
    if isinstance(support, str):
        return {"clamped": DOFS, "fixed": DOFS, "pinned": DOFS[:3]}.get(support.lower())
    return tuple(map(str, support)) if isinstance(support, list | tuple) else None


def drop_idle_torsion(deck: Deck, own: dict[str, Any]) -> None:
    """Take out springs that only twist, such as a truss's, if nothing could turn any node.

    They would double the unknowns, and change no result. The case's `own` tables might turn one.
    """
    tables = deck.tables
    turners = {"rigid_links", "constraints", "matrices"}
    if tables.keys() & turners or own.keys() & {*turners, *_TURNING_TABLES}:
        return
    loads = (load for some in deck.loads.values() for load in some)
    acting = (each.get("dof") for each in (*tables.get("springs", ()), *loads))
    if (
        "bushes" in tables
        and all(bush.get("stiffness", {}).keys() == {"rx"} for bush in tables["bushes"])
        and not any("damping" in bush for bush in tables["bushes"])
        and all(member.get("theory") == "truss" for member in tables.get("members", ()))
        and all(mass.keys() <= {"node", "mass"} for mass in tables.get("masses", ()))
        and set(DOFS[3:]).isdisjoint(acting)
    ):
        del tables["bushes"]
        deck.note("Torsional stiffness is left out, since nothing turns a node of this truss.")


def restrict(deck: Deck, kept: Collection[str]) -> None:
    """Take out of the deck's tables what acts only on dofs that are not `kept`."""
    tables = deck.tables
    for name, support in list(tables.get("supports", {}).items()):
        if isinstance(support, list):
            tables["supports"][name] = [dof for dof in support if dof in kept]
            if not tables["supports"][name]:
                del tables["supports"][name]
    for member in tables.get("members", ()):
        if "releases" in member:
            _restrict_releases(member, tables["nodes"], kept)
    for part in tables.get("matrices", ()):
        rows = [row for row, (_, dof) in enumerate(part["dofs"]) if dof in kept]
        part["dofs"] = [part["dofs"][row] for row in rows]
        for key in part.keys() & {"K", "C", "M"}:
            part[key] = np.array(part[key])[np.ix_(rows, rows)].tolist()
    acts_on: dict[str, Callable[[Entry], Any]] = {
        "matrices": lambda part: [dof for _, dof in part["dofs"]],
        "rigid_links": lambda link: link.get("dofs", DOFS),
        "constraints": lambda constraint: [dof for _, dof, _ in constraint["terms"]],
    }
    for table in acts_on.keys() & tables.keys():
        left = [i for i, each in enumerate(tables[table]) if {*acts_on[table](each)} & {*kept}]
        tables[table] = [tables[table][index] for index in left]
        deck.origins[table] = {new: deck.origins[table][old] for new, old in enumerate(left)}


def _restrict_releases(member: Entry, nodes: dict[str, Any], kept: Collection[str]) -> None:
    if "orientation" not in member:
        return
    arms = member.get("offsets", [(0.0, 0.0, 0.0)] * 2)
    first, last = (plus(nodes[n], arm) for n, arm in zip(member["nodes"], arms, strict=True))
    axes = np.array(axes_from(plus(last, first, -1), member["orientation"]))
    moves = np.kron(np.eye(2), abs(axes) > 1e-9) @ np.isin(DOFS, list(kept))
    moving = np.compress(moves > 0, DOFS)
    releases = {end: r for end, r in member.pop("releases").items() if r.keys() & {*moving}}
    member |= {"releases": releases} if releases else {}
