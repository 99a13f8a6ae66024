"""Other ways to describe a frame of `frame_features`, which must give the same results.

Each edits the tables in place. It returns None if it does not apply, and otherwise the matrix that
turns its probes' values into those of the original.
"""

import numpy as np
from frame_features import DOFS, add, kept
from scipy.spatial.transform import Rotation

ENDS = ("start", "end")


def _same(tables):
    return np.eye(len(tables["probes"]))


def _spatial(vector):
    return np.append(vector, [0.0] * (3 - len(vector)))


def _size(tables):
    return len(tables["nodes"]["a"])


def _ends(tables, member):
    """The ends (2, 3) of the flexible part."""
    arms = member.get("offsets") or [[0], [0]]
    return np.array(
        [
            _spatial(tables["nodes"][node]) + _spatial(arm)
            for node, arm in zip(member["nodes"], arms, strict=True)
        ]
    )


def line_of(tables, member):
    """A member's length, and a function from a share of it to that place and its local axes."""
    first, last = _ends(tables, member)
    if "through" in member:
        one, other = _spatial(member["through"]) - first, last - first
        normal = np.cross(one, other) / np.linalg.norm(np.cross(one, other))
        centre = first + np.linalg.solve(
            [one, other, normal], [one @ one / 2, other @ other / 2, 0]
        )
        start, end = first - centre, last - centre
        angle = np.arctan2(np.cross(start, end) @ normal, start @ end) % (2 * np.pi)

        def on_arc(share):
            arm = Rotation.from_rotvec(share * angle * normal).apply(start)
            y = -arm / np.linalg.norm(arm)
            return centre + arm, np.array([np.cross(y, normal), y, normal])

        return angle * np.linalg.norm(start), on_arc
    length = np.linalg.norm(last - first)
    x = (last - first) / length
    upward = member.get("orientation") or np.eye(3)["xyz".index(tables.get("up", "y"))]
    z = np.cross(x, upward) if _size(tables) == 3 else np.array([0, 0, 1.0])
    z /= np.linalg.norm(z)
    return length, lambda share: (first + share * (last - first), np.array([x, np.cross(z, x), z]))


def _on_main(tables, table):
    return [each for each in tables.get(table, ()) if each.get("member") == "main"]


def backwards(tables):
    """The main member drawn from its other end."""
    main = tables["members"][0]
    length, line = line_of(tables, main)
    # Local x turns round, and so does either y or z, in which the section is then mirrored.
    flip = np.array([-1, 1, -1] if "through" in main and _size(tables) == 3 else [-1, -1, 1])
    sign = dict(zip(DOFS, np.tile(flip, 2).tolist(), strict=True)) | {"slab": -1}
    for name in np.atleast_1d(main.get("section", [])):
        section = tables["sections"][name]
        flanges = 1 if "rotation" in section else 2  # the axis along which they point
        if section.get("shape") == "angle" or (
            section.get("shape") == "channel" and flip[flanges] < 0
        ):
            return None
        for key in section.keys() & {"stiffness_matrix", "mass_matrix"}:
            section[key] = section[key] * np.outer(np.tile(flip, 2), np.tile(flip, 2))
    for theory in tables.get("theories", {}).values():
        theory["strains"] = [
            {
                key: size * sign[key.rstrip("'")] * (-1) ** key.count("'")
                for key, size in row.items()
            }
            for row in theory["strains"]
        ]
    if _size(tables) == 3 and "through" not in main:
        main["orientation"] = (-line(0)[1][1]).tolist()
    for key in ("nodes", "offsets", "section"):
        if isinstance(main.get(key), list):
            main[key] = main[key][::-1]
    other = dict(zip(ENDS, ENDS[::-1], strict=True))
    main["hinges"] = [other[end] for end in main.get("hinges", ())]
    if "releases" in main:
        main["releases"] = {other[end]: rates for end, rates in main["releases"].items()}
    for each in _on_main(tables, "loads") + _on_main(tables, "probes"):
        if "at" in each:
            each["at"] = length - each["at"]
        if "span" in each:
            each["span"] = [length - place for place in each["span"][::-1]]
            each["per_length"] = each["per_length"][::-1]
        if each.get("axes") == "local":
            each["per_length"] *= sign[each["dof"]]
        if "fibre" in each:
            each["fibre"] = (each["fibre"] * flip[1:]).tolist()
    signs = [
        {"force": -sign.get(each.get("dof"), 0), "power": -1, "bimoment": -1}.get(
            each.get("quantity"), 1
        )
        for each in tables["probes"]
    ]
    return np.diag(signs)


def split(tables, share=0.4):
    """The main member as two."""
    main, size = tables["members"][0], _size(tables)
    slack = {"stretching", "torsion", "bending_xy"}.intersection(main.get("neglect", ()))
    if slack or main.get("theory") == "truss" or (main.get("theory") == "layers" and size == 3):
        return None
    length, line = line_of(tables, main)
    cut, rest = share * length, main | {"name": "rest", "nodes": ["cut", main["nodes"][1]]}
    tables["nodes"]["cut"] = line(share)[0][:size].tolist()
    main["nodes"] = [main["nodes"][0], "cut"]
    tables["members"].append(rest)
    if isinstance(main.get("section"), list):
        first, last = (tables["sections"][name] for name in main["section"])
        tables["sections"]["cut"] = {
            key: value if key == "shape" else value + share * (last[key] - value)
            for key, value in first.items()
        }
        main["section"], rest["section"] = ["main", "cut"], ["cut", "end"]
    for number, (part, low, high) in enumerate([(main, 0, share), (rest, share, 1)]):
        part["hinges"] = [end for end in part.get("hinges", ()) if end == ENDS[number]]
        if "through" in part:
            part["through"] = line((low + high) / 2)[0][:size].tolist()
        if "elements" in part:
            part["elements"] = round(part["elements"] * (high - low))
        if "offsets" in part:
            part["offsets"] = [
                a if n == number else [0] * size for n, a in enumerate(part["offsets"])
            ]
        if rates := part.pop("releases", {}).get(ENDS[number]):
            part["releases"] = {ENDS[number]: rates}
    for bed in _on_main(tables, "foundations"):
        add(tables, "foundations", **bed | {"member": "rest"})
    for each in _on_main(tables, "loads") + _on_main(tables, "probes"):
        if each.get("at", 0) > cut:
            each.update(member="rest", at=each["at"] - cut)
        elif "per_length" in each:
            (low, high), sizes = each.get("span", (0, length)), np.ones(2) * each["per_length"]
            middle = np.interp(cut, [low, high], sizes)
            beyond = {"member": "rest", "span": [0, high - cut], "per_length": [middle, sizes[1]]}
            add(tables, "loads", **each | beyond)
            each.update(span=[low, cut], per_length=[sizes[0], middle])
    for each in tables["loads"] + tables.get("initial", []):
        for key in each.keys() & {"path", "members"}:
            each[key] = ["main", "rest", *each[key][1:]]
    return _same(tables)


def turned(tables):
    """The whole frame, turned and shifted."""
    size, dofs = _size(tables), kept(tables)
    if size == 3 and "theories" in tables:  # it cannot be loaded or read out of its own plane
        return None
    matrix = Rotation.from_rotvec([0.5, -0.9, 0.7] if len(dofs) == 6 else [0, 0, 0.7]).as_matrix()
    both = np.kron(np.eye(2), matrix)

    def moved(vector, shift=0.0):
        return (matrix @ _spatial(vector) + shift * np.array([3, -2, 1]))[:size].tolist()

    def parts(dof):
        column = both[:, DOFS.index(dof)]
        return [(name, part) for name, part in zip(DOFS, column, strict=True) if abs(part) > 1e-12]

    def axes(x=(1, 0, 0), y=(0, 1, 0)):
        return {"x": moved(x)} | ({"y": moved(y)} if size == 3 else {})

    upward = np.eye(3)["xyz".index(tables.get("up", "y"))]
    for member in tables["members"]:
        if "through" in member:
            member["through"] = moved(member["through"], 1)
        elif size == 3:
            member["orientation"] = moved(member.get("orientation", upward))
        if "offsets" in member:
            member["offsets"] = [moved(arm) for arm in member["offsets"]]
    tables["nodes"] = {name: moved(place, 1) for name, place in tables["nodes"].items()}
    own_axes = {node for node, held in tables["supports"].items() if isinstance(held, dict)}
    for node in own_axes:
        tables["supports"][node] |= axes(tables["supports"][node]["x"], upward)
    for mass in (each for each in tables.get("masses", ()) if "offset" in each):
        mass["offset"] = moved(mass["offset"])
    for bush in tables.get("bushes", ()):
        bush.update(axes(bush["x"], upward))
    for spring in tables.pop("springs", ()):
        rates = {key: {spring["dof"]: spring[key]} for key in spring.keys() - {"node", "dof"}}
        add(tables, "bushes", node=spring["node"], **rates, **axes())
    for tie in tables.get("constraints", ()):
        tie["terms"] = [
            [n, name, k * part] for n, dof, k in tie["terms"] for name, part in parts(dof)
        ]
    for each in tables.pop("initial", ()):
        if "dof" not in each:
            add(tables, "initial", **each)
            continue
        for name, part in parts(each["dof"]):
            add(tables, "initial", **each | {"dof": name, "velocity": part * each["velocity"]})
    for load in tables.pop("loads"):
        if "gravity" in load:
            add(tables, "loads", **load | {"gravity": moved(load["gravity"])})
        elif load.get("axes") == "local" or load.get("support") in own_axes:
            add(tables, "loads", **load)
        else:
            key = "ground" if "ground" in load else "dof"
            for name, part in parts(load[key]):
                add(tables, "loads", **scaled(load, part) | {key: name})
    weights, probes = [], tables.pop("probes")
    for row, each in enumerate(probes):
        local = "dof" not in each or each.get("quantity") == "force"
        for keys, part in [({}, 1)] if local else [({"dof": n}, p) for n, p in parts(each["dof"])]:
            add(tables, "probes", **each | keys | {"name": f"p{len(weights)}"})
            weights.append(part * np.eye(len(probes))[row])
    return np.transpose(weights)


def scaled(load, factor):
    """A load times a real factor."""
    if "unbalance" in load:
        return load | {"unbalance": abs(factor) * load["unbalance"], "phase": np.pi * (factor < 0)}
    if "axles" in load:
        return load | {"axles": [[place, factor * force] for place, force in load["axles"]]}
    key = next(key for key in ("amplitude", "per_length", "gravity") if key in load)
    return load | {key: np.multiply(factor, load[key]).tolist()}


def in_space(tables):
    """A plane frame as a frame in space that keeps the same dofs."""
    if _size(tables) == 3:
        return None
    tables["dofs"] = kept(tables)
    tables["nodes"] = {name: [*place, 0] for name, place in tables["nodes"].items()}
    listed = (tables.get(table, []) for table in ("members", "masses", "bushes", "loads"))
    turned_supports = [held for held in tables["supports"].values() if isinstance(held, dict)]
    for each in sum(listed, turned_supports):
        for key in each.keys() & {"through", "offset", "x", "gravity"}:
            each[key] = [*each[key], 0]
        if "offsets" in each:
            each["offsets"] = [[*arm, 0] for arm in each["offsets"]]
    return _same(tables)


def _move_end(tables, number, name, place):
    """Put an end of the main member on a new node, whose further fields are held as before."""
    main = tables["members"][0]
    tables["nodes"][name] = place[: _size(tables)].tolist()
    further = ["warp"] * ("warping" in main) + ["slab"] * (main.get("theory") == "layers")
    further += ["lateral"] * (main.get("rod") == "mindlin-herrmann")
    if further and (held := tables["supports"].get(main["nodes"][number])) in ("clamped", further):
        if held == further:
            del tables["supports"][main["nodes"][number]]
        tables["supports"][name] = further
    main["nodes"][number] = name


def linked(tables):
    """Rigid links instead of the offsets of members and masses."""
    main = tables["members"][0]
    eccentric = [mass for mass in tables.get("masses", ()) if "offset" in mass]
    if not (eccentric or "offsets" in main):
        return None
    for number, mass in enumerate(eccentric):
        name = f"centre{number}"
        tables["nodes"][name] = np.add(tables["nodes"][mass["node"]], mass.pop("offset")).tolist()
        add(tables, "rigid_links", nodes=[mass["node"], name])
        mass["node"] = name
    for number, place in enumerate(_ends(tables, main) if "offsets" in main else ()):
        add(tables, "rigid_links", nodes=[main["nodes"][number], f"tip{number}"])
        _move_end(tables, number, f"tip{number}", place)
    main.pop("offsets", None)
    return _same(tables)


def bushed(tables):
    """Bushes and constraints between twin nodes, instead of hinges and releases."""
    main, size = tables["members"][0], _size(tables)
    if not main.keys() & {"hinges", "releases"} or "dofs" in tables:
        return None
    linked(tables)
    releases, hinges = main.pop("releases", {}), main.pop("hinges", ())
    line = line_of(tables, main)[1]
    for number, end in enumerate(ENDS):
        rates = releases.get(end, {}) | ({"ry": 0, "rz": 0} if end in hinges else {})
        node, twin, (place, axes) = main["nodes"][number], f"twin{number}", line(number)
        if not rates:
            continue
        _move_end(tables, number, twin, place)
        if springs := {dof: rate for dof, rate in rates.items() if rate}:
            turned_by = {"x": axes[0, :size].tolist()} | (
                {"y": axes[1].tolist()} if size == 3 else {}
            )
            add(tables, "bushes", nodes=[node, twin], stiffness=springs, **turned_by)
        for dof in (dof for dof in kept(tables) if dof not in rates):
            row = zip(DOFS, np.kron(np.eye(2), axes)[DOFS.index(dof)], strict=True)
            terms = [(name, part) for name, part in row if abs(part) > 1e-12]
            tied = [
                [at, name, k * part] for at, k in ((node, 1), (twin, -1)) for name, part in terms
            ]
            add(tables, "constraints", terms=tied)
    return _same(tables)


def meshed(tables):
    """Fine finite elements instead of the main member's exact one."""
    if "elements" in tables["members"][0]:
        return None
    tables["members"][0]["elements"] = 60
    return _same(tables)


TWINS = [backwards, split, turned, in_space, linked, bushed, meshed]
