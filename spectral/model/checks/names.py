"""Names that refer to other tables. They are checked as given, whatever else is wrong."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from spectral.model.catalogue import nearest_sizes, rolled_section
from spectral.model.faults import MOST_SHOWN, Fault, Path, nearest, suggest

# For each table, the keys of its entries that hold names, and the tables that these come from.
REFERENCES = {
    "members": {"nodes": "nodes", "section": "sections", "material": "materials"},
    "springs": {"node": "nodes", "nodes": "nodes"},
    "foundations": {"member": "members"},
    "masses": {"node": "nodes"},
    "bushes": {"node": "nodes", "nodes": "nodes"},
    "rigid_links": {"nodes": "nodes"},
    "loads": {
        "node": "nodes",
        "member": "members",
        "support": "nodes",
        "path": "members",
        "wall": "walls",
    },
    "initial": {"nodes": "nodes", "members": "members", "release": "load cases"},
    "probes": {"node": "nodes", "member": "members", "wall": "walls"},
    "analyses": {"member": "members", "preload": "load cases", "load_cases": "load cases"},
}
Reference = tuple[Path, str, str]  # where it is, the table that it refers to, and the name


def entries(table: Any) -> Iterable[tuple[str | int, Any]]:
    """The keys or indices of a table or list, with their values. Anything else has none."""
    if isinstance(table, dict):
        return table.items()
    return enumerate(table) if isinstance(table, list) else ()


def tables_in(table: Any) -> Iterator[tuple[str | int, dict[str, Any]]]:
    """Those entries that are tables themselves."""
    return ((key, entry) for key, entry in entries(table) if isinstance(entry, dict))


def name_faults(source: dict[str, Any], lost: Collection[str]) -> Iterator[Fault]:
    """A fault for each name that is unknown or unclear, unless its table is among those `lost`."""
    known = _known(source)
    unknown = (each for each in _unresolved(source, known) if _defining_table(each[1]) not in lost)
    for count, (path, table, name) in enumerate(unknown):
        if name in known[table]:
            yield Fault(path, f'several {table} are called "{name}": give each its own name')
        else:
            hint = _hint(table, name, known[table]) if count < MOST_SHOWN else ""
            yield Fault(path, f'unknown {table[:-1]} "{name}"{hint}')


def _hint(table: str, name: str, known: Collection[str]) -> str:
    if table != "sections" or nearest(name, known):
        return suggest(name, known)
    if own := _same_rolled_section(name, known):
        return f'. Did you mean "{own}"?'
    return nearest_sizes(name) or suggest(name, known)


def _same_rolled_section(name: str, known: Collection[str]) -> str | None:
    """The section among those `known` whose name spells the same rolled section as `name`."""
    rolled = rolled_section(name)
    return next((own for own in known if rolled and rolled_section(own) is rolled), None)


def with_rolled_sections(source: dict[str, Any]) -> dict[str, Any]:
    """`source` with a section for each rolled one that a member names and the case lacks.

    A name that respells one of the case's own sections is left unknown, since it may mean either.
    """
    if not isinstance(own := source.get("sections", {}), dict):
        return source
    members = tables_in(source.get("members"))
    used = dict.fromkeys(name for _, member in members for name in _names(member.get("section")))
    # A table that says no more than its name is the rolled section itself.
    distinct = [name for name, table in own.items() if table != {"designation": name}]
    added = {
        name: {"designation": name}
        for name in used
        if name not in own and rolled_section(name) and not _same_rolled_section(name, distinct)
    }
    return source | {"sections": own | added} if added else source


def _defining_table(table: str) -> str:
    """The table of the case in which names of this kind are given."""
    return {"load cases": "loads", "walls": "plate"}.get(table, table)


def orphans(source: dict[str, Any]) -> set[tuple[str, str | int]]:
    """The entries, as (table, key), that refer to a node or a member that the case lacks."""
    missing = _unresolved(source, _known(source))
    return {(str(path[0]), path[1]) for path, table, _ in missing if table in ("nodes", "members")}


def repeated_names(source: dict[str, Any]) -> Iterator[Fault]:
    """A fault for each member or probe that takes the name of an earlier one."""
    for table in ("members", "probes"):
        first: dict[str, str | int] = {}
        for index, entry in tables_in(source.get(table)):
            earlier = first.setdefault(str(entry["name"]), index) if "name" in entry else index
            if earlier != index and isinstance(earlier, int):
                yield Fault((table, index, "name"), f"{table}[{earlier + 1}] has the same name")


def _known(source: dict[str, Any]) -> dict[str, Counter[str]]:
    """For each kind of name, how many times the case defines each."""
    known = {
        table: Counter(str(key) for key, _ in entries(source.get(table)))
        for table in ("nodes", "sections", "materials", "parameters")
    }
    plate = dict(entries(source.get("plate")))
    known["nodes"] |= Counter(str(key) for key, _ in entries(plate.get("nodes")))
    for table, parts in (("members", source.get("members")), ("walls", plate.get("walls"))):
        known[table] = Counter(
            str(part.get("name", "")) or "-".join(_names(part.get("nodes")))
            for _, part in tables_in(parts)
        )
    loads = tables_in(source.get("loads"))
    known["load cases"] = Counter(
        {n: 1 for _, load in loads for n in _names(load.get("load_case"))}
    )
    return known


def _unresolved(source: dict[str, Any], known: dict[str, Counter[str]]) -> Iterator[Reference]:
    for table, keys in REFERENCES.items():
        for index, entry in tables_in(source.get(table)):
            for key, target in keys.items():
                for name in _names(entry[key]) if key in entry else ():
                    if known[target].get(name) != 1:
                        yield (table, index, key), target, name
    yield from (each for each in _other_references(source) if each[2] not in known[each[1]])


def _other_references(source: dict[str, Any]) -> Iterator[Reference]:
    for node, _ in entries(source.get("supports")):
        yield ("supports", node), "nodes", str(node)
    for table, key in (("matrices", "dofs"), ("constraints", "terms")):
        for index, part in tables_in(source.get(table)):
            for _, row in entries(part.get(key)):
                for node in _names(row[:1] if isinstance(row, list) else None):
                    yield (table, index, key), "nodes", node
    for index, direction in tables_in(source.get("periodic")):
        for _, pair in entries(direction.get("pairs")):
            yield from ((("periodic", index, "pairs"), "nodes", node) for node in _names(pair))
    plate = dict(entries(source.get("plate")))
    for kind in ("panels", "walls"):
        for index, part in tables_in(plate.get(kind)):
            for key, table in (("nodes", "nodes"), ("material", "materials")):
                yield from ((("plate", kind, index, key), table, n) for n in _names(part.get(key)))
            for number, ply in tables_in(part.get("plies")):
                place = ("plate", kind, index, "plies", number, "material")
                yield from ((place, "materials", name) for name in _names(ply.get("material")))
    for node, _ in entries(plate.get("supports")):
        yield ("plate", "supports", node), "nodes", str(node)
    for name, analysis in tables_in(source.get("analyses")):
        if isinstance(sweep := analysis.get("sweep"), dict):
            yield from ((("analyses", name, "sweep"), "parameters", key) for key in sweep)
        if isinstance(psd := analysis.get("psd"), dict):
            yield from ((("analyses", name, "psd"), "load cases", str(key)) for key in psd)


def _names(value: Any) -> list[str]:
    """The names in a value. Nodes are often numbered, so a number is a name too."""
    if isinstance(value, str):
        return [value]
    values = value if isinstance(value, list) else [value]
    return [str(each) for each in values if type(each) in (str, int, float)]
