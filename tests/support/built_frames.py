"""Seeded random frames that mix every kind of joint, attachment and load, as plain tables."""

from itertools import combinations

import numpy as np
from frame_oracle import DOFS, Frame

LOAD_CASES = ["dead", "live"]


def built_frame(seed):
    """The tables of a frame that is no mechanism, and its independent model. Odd seeds give space
    frames."""
    for attempt in range(100):
        tables = _Draw(np.random.default_rng([seed, attempt]), 2 + seed % 2).tables()
        rough = Frame(tables, terms=2)
        stiffnesses = np.linalg.eigvalsh(rough.reduced(rough.K))
        gaps = rough.rows @ rough.inverse
        # A support that a link ties to another cannot be moved.
        moved = [rough.held[e["support"], e["dof"]][0] for e in tables["loads"] if "support" in e]
        if stiffnesses[0] > 1e-6 * stiffnesses[-1] and np.allclose(gaps[moved, moved], 1):
            return tables, Frame(tables)
    raise AssertionError("every frame was a mechanism")


class _Draw:
    def __init__(self, rng, dimensions):
        self.rng, self.dimensions = rng, dimensions
        self.dofs = DOFS if dimensions == 3 else ["ux", "uy", "rz"]
        # On a grid, members lie along the axes, and constraints cancel exactly.
        self.square = self.chance(0.4)
        cells = rng.permutation(np.indices((3, 3, 2)[:dimensions]).reshape(dimensions, -1).T)
        places = [2.0 * cell + self.vector(0.5) * np.array(not self.square) for cell in cells]
        self.nodes = {
            name: place.tolist()
            for name, place in zip("abcdef"[: rng.integers(4, 7)], places, strict=False)
        }

    def chance(self, probability):
        return self.rng.random() < probability

    def size(self, usual):
        return usual * 3 ** self.rng.uniform(-1, 1)

    def vector(self, size):
        values = self.rng.uniform(-size, size, self.dimensions)
        return (
            values * (np.arange(self.dimensions) == self.rng.integers(self.dimensions))
            if self.square and self.chance(0.6)
            else values
        ).tolist()

    def one(self, items):
        return list(items)[self.rng.integers(len(items))]

    def some(self, items, least, most):
        return self.rng.permutation(list(items))[: self.rng.integers(least, most + 1)].tolist()

    def axes(self):
        across = {"y": self.rng.normal(size=3).tolist()} if self.dimensions == 3 else {}
        return {"x": self.vector(1)} | across

    def tables(self):
        names = list(self.nodes)
        pairs = [[self.one(names[:i]), names[i]] for i in range(1, len(names))]
        pairs += self.some([p for p in combinations(names, 2) if list(p) not in pairs], 0, 2)
        members = [self.member(self.some(pair, 2, 2)) for pair in pairs]
        supports = {node: self.support() for node in self.some(names, 2, 3)}
        return {
            "materials": {"m": {"loss_factor": 0.02}},
            "sections": {name: self.section() for name in "pq"},
            "nodes": self.nodes,
            "members": members,
            "supports": supports,
            "rigid_links": self.links(),
            "bushes": [self.bush() for _ in range(self.rng.integers(3))],
            "masses": [self.mass(node) for node in self.some(names, 0, 2)],
            "loads": [load for name in LOAD_CASES for load in self.loads(name, members, supports)],
        }

    def section(self):
        usual = {"EA": 4e8, "kGAy": 1e8, "kGAz": 1e8, "GJ": 1e6, "EIy": 1e6, "EIz": 1e6, "mass": 20}
        usual |= {"polar_inertia": 0.15, "rotary_inertia_y": 0.05, "rotary_inertia_z": 0.05}
        offset = (
            {"mass_offset": [0.01, -0.015]} if self.dimensions == 3 and self.chance(0.3) else {}
        )
        return {name: self.size(value) for name, value in usual.items()} | offset

    def member(self, nodes):
        theory = self.one(["euler", "euler", "timoshenko", "timoshenko", "rayleigh", "truss"])
        keys = {"name": "".join(nodes), "nodes": nodes, "section": self.one("pq"), "material": "m"}
        keys["theory"], dofs = theory, self.dofs[: self.dimensions if theory == "truss" else None]
        if self.dimensions == 3 and not self.square:
            keys["orientation"] = self.vector(1)
        if self.chance(0.4):
            keys["offsets"] = [self.vector(0.2), self.vector(0.2)]
        if self.chance(0.4):
            keys["releases"] = {
                end: {dof: self.size(3e6) * self.chance(0.6) for dof in self.some(dofs, 1, 2)}
                for end in self.some(["start", "end"], 1, 2)
            }
        elif self.chance(0.25) and theory != "truss":
            keys["hinges"] = self.some(["start", "end"], 1, 2)
        if self.chance(0.15):
            keys["axial_force"] = self.rng.uniform(-2e4, 1e5)
        if self.chance(0.2):
            keys["added_mass"] = self.size(15)
        return keys

    def support(self):
        held = self.some(self.dofs, 1, len(self.dofs) - 1)
        return self.one(["clamped", "pinned", held, {"held": held} | self.axes()])

    def links(self):
        """Links that form chains and trees, in all dofs, in some or as a diaphragm."""
        order, links = self.some(self.nodes, 4, 4), []
        for rank in self.some([1, 2, 3], 0, 2):
            followers = order[rank : rank + 1 + (rank == 2 and not links and self.chance(0.3))]
            if not any(set(followers) & set(link["nodes"][1:]) for link in links):
                dofs = [{}, {"dofs": self.some(self.dofs, 1, 3)}, {"dofs": ["ux", "uz", "ry"]}]
                links.append(
                    {"nodes": [self.one(order[:rank]), *followers]}
                    | self.one(dofs[: self.dimensions])
                )
        if links and self.chance(0.3):
            again = links[0] | {"nodes": links[0]["nodes"][:: 1 if "dofs" in links[0] else -1]}
            links.append(again)
        return [links[index] for index in self.rng.permutation(len(links))]

    def bush(self):
        nodes, dofs = self.some(self.nodes, 1, 2), self.some(self.dofs, 1, 6)
        keys = {"nodes": nodes} if len(nodes) == 2 else {"node": nodes[0]}
        if self.chance(0.5):
            keys["location"] = np.add(self.nodes[nodes[0]], self.vector(0.5)).tolist()
        keys |= {"stiffness": {dof: self.size(1e6) for dof in dofs}, "loss_factor": 0.05}
        return keys | {"damping": {dofs[0]: self.size(300)}} | self.axes()

    def mass(self, node):
        root = self.rng.normal(size=(3, 3))
        return {
            "node": node,
            "mass": self.size(100),
            "offset": self.vector(0.6),
            "inertia": (root @ root.T).tolist(),
        }

    def loads(self, name, members, supports):
        loads = [
            {
                "node": self.one(self.nodes),
                "dof": self.one(self.dofs[: self.dimensions]),
                "amplitude": self.rng.normal(0, 3e3),
            }
        ]
        if self.chance(0.7 if name == "dead" else 0.2):
            loads.append({"gravity": self.vector(15)})
        for member in self.some(members, 0, 3):
            truss = member["theory"] == "truss"
            load = {
                "member": member["name"],
                "dof": self.one(self.dofs[: self.dimensions if truss else None]),
                "axes": self.one(["local", "global"]),
            }
            ends = np.add([self.nodes[node] for node in member["nodes"]], member.get("offsets", 0))
            span = (
                np.linalg.norm(ends[1] - ends[0]) * self.rng.uniform([0.1, 0.55], [0.45, 0.9])
            ).tolist()
            sizes = self.rng.normal(0, 1e3, 2).tolist()
            kinds = [
                {"at": span[0], "amplitude": sizes[0]},
                {"per_length": sizes[0]},
                {"per_length": sizes},
                {"per_length": sizes, "span": span},
            ]
            loads.append(load | self.one(kinds))
        node = self.one(supports)
        if self.chance(0.2):
            held = supports[node]["held"] if isinstance(supports[node], dict) else supports[node]
            dof = "ux" if isinstance(held, str) else held[0]
            loads.append({"support": node, "dof": dof, "motion": "displacement", "amplitude": 1e-4})
        return [load | {"load_case": name} for load in loads]
