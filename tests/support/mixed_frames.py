"""Seeded random frames that mix all the theories, as plain tables."""

import numpy as np
from enrolled_elements import ANGLE, BAR, BLADE, CHANNEL, DOUBLE_BEAM, LAYERS
from precise_energies import DOFS

SECTIONS = {"bar": BAR, "channel": CHANNEL, "angle": ANGLE, "blade": BLADE}
THEORIES = {"layers": LAYERS, "double": DOUBLE_BEAM}
DAMPING = {"loss_factor": 0.02, "rayleigh": {"alpha": 0.4, "beta": 1e-8}}


def member(a, b, **keys):
    section = {} if keys.get("theory") in THEORIES else {"section": "bar"}
    return {"name": a + b, "nodes": [a, b], "material": "m"} | section | keys


def frame(nodes, members, damping=None, probes=(), **more):
    """The tables of a frame, with the sections and theories above."""
    return {
        "materials": {"m": {"nu": 0.33} | (damping or {})},
        "sections": SECTIONS,
        "theories": THEORIES,
        "nodes": nodes,
        "members": members,
        "probes": [{"name": f"p{number}"} | probe for number, probe in enumerate(probes)],
    } | more


def line(axes=2, supports=None, beds=(), length=3.0, damping=None, tables=None, **keys):
    """Two members a–b–z along x, with the same `keys` and on the same `beds`."""
    places = zip("abz", (0, 0.37 * length, length), strict=True)
    return frame(
        {name: [x, 0, 0][:axes] for name, x in places},
        [member("a", "b", **keys), member("b", "z", **keys)],
        damping,
        supports=supports or {},
        foundations=[bed | {"member": name} for bed in beds for name in ("ab", "bz")],
        **tables or {},
    )


def bed(dof="uy", stiffness=1e6, **keys):
    return {"dof": dof, "stiffness": stiffness} | keys


def meshed(tables, elements, **keys):
    """The same frame of finite elements."""
    return tables | {
        "members": [each | {"elements": elements} | keys for each in tables["members"]]
    }


def _random_member(random, nodes, a, b, dofs, preloaded):
    def chance(share):
        return random.random() < share

    a, b = (b, a) if chance(0.3) else (a, b)
    keys = {"section": str(random.choice(list(SECTIONS), p=[0.4, 0.25, 0.2, 0.15]))}
    keys["theory"] = str(random.choice(["timoshenko", "rayleigh", "euler"]))
    if chance(0.3):
        bulge = random.normal(size=len(nodes[a])) * 0.4
        bulge[2:] *= len(dofs) == 6
        keys["through"] = ((np.array(nodes[a]) + nodes[b]) / 2 + bulge).tolist()
    elif preloaded and chance(0.5):
        keys["axial_force"] = float(random.choice([-1e3, 3e4, 2e6]))
    if keys["section"] != "blade":
        keys |= {"warping": True} if "rx" in dofs and chance(0.4) else {}
        keys |= {"rod": str(random.choice(["love", "mindlin-herrmann"]))} if chance(0.3) else {}
    keys |= {"added_mass": 9.0} if chance(0.3) else {}
    return member(a, b, **keys)


def _further_fields(each, dofs):
    contracts = each.get("rod") == "mindlin-herrmann" and "ux" in dofs
    return ["warp"] * ("warping" in each) + ["lateral"] * contracts


def random_frame(seed, support="clamped", damped=True, loaded=True):
    """A chain a–b–c–d, whose first two members are in line or nearly, braced by a truss bar.

    It is a plane frame, a grillage or a space frame. The `support` may be "free" or "anechoic".
    """
    random = np.random.default_rng(seed)
    dofs = [["ux", "uy", "rz"], DOFS, ["uz", "rx", "ry"], DOFS][seed % 4]
    places = random.normal(size=(4, 3)) * [1, 1, len(dofs) == 6]
    places[2] = 1.8 * places[1] - 0.8 * places[0] + 0.01 * places[2]
    nodes = dict(zip("abcd", places[:, : 3 if "rx" in dofs else 2].tolist(), strict=True))
    preloaded = support != "free"
    members = [_random_member(random, nodes, *ends, dofs, preloaded) for ends in ("ab", "bc", "cd")]
    if support == "anechoic":
        members[0].pop("through", None)
        members[0]["axial_force"] = abs(members[0].get("axial_force", 0))
    supports = {} if support == "free" else {"a": support, "d": dofs[: len(dofs) // 2]}
    if support == "clamped" and random.random() < 0.5:
        members[2]["hinges"] = ["start"]
    if support == "anechoic" or "hinges" in members[2]:
        supports["d"] = "clamped"
    beds = []
    for each in members * preloaded:
        for dof in random.choice(dofs + _further_fields(each, dofs), random.integers(3)):
            size = 10 ** random.uniform(3, 7) / (1 if dof[0] == "u" else 100)
            bed = {"stiffness": size, "shear": size * random.choice([0, 0.01])}
            bed |= {"damping": size * 1e-4, "loss_factor": 0.1} if damped else {}
            beds.append({"member": each["name"], "dof": str(dof)} | bed)

    loads, probes = [{"node": "c", "dof": dofs[1]}], []
    for each in members:
        name, own = each["name"], dofs + _further_fields(each, dofs)
        chord = float(np.linalg.norm(np.subtract(*(nodes[node] for node in each["nodes"]))))
        pushed, seen = (chord * random.uniform(0.1, 0.9, 2)).tolist()
        loads.append({"member": name, "at": pushed, "dof": str(random.choice(own))})
        loads.append({"member": name, "per_length": 0.7, "dof": str(random.choice(own))})
        probes.append({"member": name, "at": seen, "dof": str(random.choice(own))})
        probes.append(probes[-1] | {"dof": str(random.choice(own)), "quantity": "force"})
        fibre = {"fibre": [0.03, -0.02]} | ({"sectorial": 2e-3} if "warping" in each else {})
        probes.append({"member": name, "at": seen, "quantity": "strain"} | fibre)
        if "warping" in each:
            probes.append({"member": name, "at": 0, "quantity": "bimoment"})
    loads.append({"ground": str(random.choice([d for d in dofs if d[0] == "u"])), "amplitude": 0.1})
    probes += [{"node": "c", "dof": dof} for dof in dofs[:2]]
    probes += [{"node": "a", "dof": dof, "quantity": "reaction"} for dof in dofs[1:3] if supports]
    if "ux" in dofs:
        tension = {"axial_force": 4e4} if preloaded else {}
        members.append(member("b", "d", theory="truss", added_mass=2.0, **tension))
        beds += [{"member": "bd", "dof": "uy", "stiffness": 1e5, "shear": 1e3}] * preloaded
    return frame(
        nodes,
        members,
        DAMPING if damped else {},
        probes * loaded,
        dofs=dofs,
        supports=supports,
        foundations=beds,
        loads=loads * loaded,
        masses=[{"node": "c", "mass": 3.0}],
    )
