"""An independent model of a frame as it is built. It reads plain tables and no product code.

A member's unknowns are the motion of its start, and Legendre series of its six strains between
its loads. Joints are constraints, which a null space removes. Their multipliers are the forces
that stiffen rigid arms, whose tips a rotation θ moves by θ × r + ½ θ × (θ × r).
"""

from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg, sparse

DOFS = ["ux", "uy", "uz", "rx", "ry", "rz"]
STIFFNESSES = ["EA", "kGAy", "kGAz", "GJ", "EIy", "EIz"]
INERTIAS = ["mass"] * 3 + ["polar_inertia", "rotary_inertia_y", "rotary_inertia_z"]
UNIT = np.eye(6)


def vector(given):
    return np.array([*given, 0.0, 0.0, 0.0][:3])


def triad(x, towards, space):
    """Local axes as a rotation (6, 6) from global to local dofs."""
    x = vector(x) / np.linalg.norm(x)
    z = np.cross(x, towards or ([0, 1, 0] if abs(x[1]) < 1 else [1, 0, 0])) if space else [0, 0, 1]
    z = z / np.linalg.norm(z)
    return np.kron(np.eye(2), [x, np.cross(z, x), z])


def carried(arm):
    """The motion (6, 6) of the tip of an arm, for each of its root."""
    return np.block([[np.eye(3), np.cross(np.eye(3), arm).T], [np.zeros((3, 3)), np.eye(3)]])


def second_order(force, arm):
    """The Hessian (3, 3) in θ of force · ½ θ × (θ × arm)."""
    turns = np.cross(np.eye(3)[:, None], np.cross(np.eye(3), arm)) @ force
    return (turns + turns.T) / 2


class Bar:
    """One member, whose unknowns are numbered from `first`."""

    def __init__(self, tables, keys, first, active, terms):
        self.keys, self.theory, self.section = (
            keys,
            keys["theory"],
            tables["sections"][keys["section"]],
        )
        self.arms = [vector(arm) for arm in keys.get("offsets", [[], []])]
        self.ends = [
            vector(tables["nodes"][n]) + a for n, a in zip(keys["nodes"], self.arms, strict=True)
        ]
        chord = self.ends[1] - self.ends[0]
        self.length = np.linalg.norm(chord)
        self.axes = triad(chord, keys.get("orientation"), len(active) == 6)
        self.loads = [load for load in tables["loads"] if load.get("member") == keys["name"]]
        inside = [x for load in self.loads for x in load.get("span", [load.get("at", 0.0)])]
        self.cuts = np.unique([0.0, *inside, self.length])
        truss = self.theory == "truss"
        self.joined = [dof for dof in active if dof < 3 or not truss]
        strained = {"truss": [0], "timoshenko": range(6)}.get(self.theory, [0, 3, 4, 5])
        self._integrate(
            [d for d in active if d != 3 or not truss], [d for d in active if d in strained], terms
        )
        self.own = slice(first, first + self.size)
        self.x, self.weights = self.gauss(0, self.length)

        self.stiffness = np.array([self.section[name] for name in STIFFNESSES])
        inertia = np.diag([self.section[name] for name in INERTIAS])
        y, z = self.section["mass"] * vector(self.section.get("mass_offset", []))[:2] * (not truss)
        inertia[[1, 3, 2, 3], [3, 1, 3, 2]] = -z, -z, y, y
        self.wagner = inertia / self.section["mass"] * np.outer(*[[0, 1, 1, 1, 0, 0]] * 2)
        inertia[4:] *= self.theory in ("timoshenko", "rayleigh")
        self.inertia = inertia + keys.get("added_mass", 0.0) * np.diag([1, 1, 1, 0, 0, 0])

    def _integrate(self, moving, strained, terms):
        """The series (piece, term, dof, unknown) of the strains, and of the motion from them."""
        pieces = len(self.cuts) - 1
        self.size = len(moving) + pieces * len(strained) * terms
        unknowns = iter(np.eye(self.size))
        self.strains = np.zeros((pieces, terms + 2, 6, self.size))
        self.motions, start = np.zeros_like(self.strains), np.zeros((6, self.size))
        start[moving] = [next(unknowns) for _ in moving]
        for strain, motion, span in zip(
            self.strains, self.motions, np.diff(self.cuts), strict=True
        ):
            for dof in strained:
                strain[:terms, dof] = [next(unknowns) for _ in range(terms)]
            # Scaled so that a unit of each stores about the same energy.
            strain *= np.sqrt(1e6 / span / np.array([self.section[n] for n in STIFFNESSES]))[
                :, None
            ]
            slope = strain.copy()
            for dofs in (slice(3, 6), slice(0, 3)):
                motion[:, dofs] = legendre.legint(slope[:-1, dofs], lbnd=-1, scl=span / 2)
                motion[0, dofs] += start[dofs]
                slope[:, 1] += motion[:, 5]
                slope[:, 2] -= motion[:, 4]
            start = motion.sum(axis=0)

    def gauss(self, start, stop):
        points, weights = legendre.leggauss(self.strains.shape[1] + 1)
        spans = np.array([(a, b - a) for a, b in pairwise(self.cuts) if start <= a and b <= stop])
        places = spans[:, :1] + spans[:, 1:] * (points + 1) / 2
        return places.ravel(), (spans[:, 1:] * weights / 2).ravel()

    def at(self, series, x, derivative=0):
        """The values (place, dof, unknown) of the strains or the motions."""
        x = np.atleast_1d(x)
        piece = np.searchsorted(self.cuts[1:-1], x)
        half = np.diff(self.cuts)[piece] / 2
        series = legendre.legder(series, derivative, axis=1)
        terms = legendre.legvander((x - self.cuts[piece]) / half - 1, series.shape[1] - 1)
        return np.einsum("pt,ptdu->pdu", terms / half[:, None] ** derivative, series[piece])

    def energy(self, series, matrix, factor=1.0, derivative=0):
        values = self.at(series, self.x, derivative)
        weighted = (matrix @ values) * (self.weights * factor)[:, None, None]
        return values.reshape(-1, self.size).T @ weighted.reshape(-1, self.size)

    def geometric(self, force):
        return self.energy(self.motions, self.wagner, force, 1)

    def direction(self, load):
        unit = UNIT[DOFS.index(load["dof"])]
        return unit if load.get("axes") == "local" else self.axes @ unit

    def per_length(self, loads, x):
        """The local loads (place, dof) along the member."""
        total = np.zeros((len(x), 6))
        for load in loads:
            if "gravity" in load:
                total += self.inertia @ self.axes[:, :3] @ vector(load["gravity"])
            elif "per_length" in load and load["member"] == self.keys["name"]:
                span, sizes = load.get("span", [0, self.length]), np.ones(2) * load["per_length"]
                # A place on a cut belongs to the piece before it.
                inside = ((x > span[0]) | (span[0] == 0)) & (x <= span[1] * (1 + 1e-12))
                total += np.outer(np.interp(x, span, sizes) * inside, self.direction(load))
        return total

    def load_vector(self, loads):
        spread = self.weights[:, None] * self.per_length(loads, self.x)
        total = np.einsum("pd,pdu->u", spread, self.at(self.motions, self.x))
        for load in (each for each in loads if "at" in each and each in self.loads):
            total += load["amplitude"] * self.direction(load) @ self.at(self.motions, load["at"])[0]
        return total

    def displacement(self, state, x):
        """The global motion (..., place, dof) in a `state` (..., unknown)."""
        return (
            np.einsum("pdu,...u->...pd", self.at(self.motions, x), state[..., self.own]) @ self.axes
        )

    def section_force(self, state, loads, x):
        """The local forces (place, dof). The shear balances the change of the moment."""
        force, change = (
            self.at(self.strains, x, n) @ state[self.own] * self.stiffness for n in (0, 1)
        )
        change += self.per_length(loads, x)
        force[:, 1], force[:, 2] = -change[:, 5], change[:, 4]
        slopes = self.at(self.motions, x, 1) @ state[self.own]
        return force + self.keys.get("axial_force", 0.0) * slopes @ self.wagner


class Frame:
    """The matrices and the constraints of a case's `tables`, with so many `terms` to a strain."""

    def __init__(self, tables, terms=14):
        self.tables, self.places = tables, {n: vector(p) for n, p in tables["nodes"].items()}
        self.space = len(next(iter(tables["nodes"].values()))) == 3
        self.active = list(range(6)) if self.space else [0, 1, 5]
        if "dofs" in tables:
            self.active = sorted(map(DOFS.index, tables["dofs"]))
        self.first = {name: 6 * index for index, name in enumerate(self.places)}
        self.bars, self.size = [], 6 * len(self.places)
        for keys in tables["members"]:
            self.bars.append(Bar(tables, keys, self.size, self.active, terms))
            self.size += self.bars[-1].size
        self.K, self.M, self.C, self.loss = np.zeros((4, self.size, self.size))
        # A gap is a row on the unknowns, with the arms that lengthen it: (node, direction, arm).
        self.rigid, self.sprung, self.held = [], [], {}
        for bar in self.bars:
            self._add_bar(bar)
        self._add_attachments()
        self._add_supports_and_links()
        rows = np.array([row for row, _ in self.rigid])
        idle = ~(rows.any(axis=0) | self.K.any(axis=0) | self.M.any(axis=0))
        self.rows = np.vstack([rows, np.eye(self.size)[idle]])
        # Most terms of a series move neither end of its member, and are free as they are.
        tied, every = abs(self.rows).max(axis=0) > 1e-13, sparse.eye_array(self.size, format="csc")
        mixtures = sparse.csc_array(linalg.null_space(self.rows[:, tied], 1e-10))
        self.free = sparse.hstack([every[:, tied] @ mixtures, every[:, ~tied]], format="csr")
        self.inverse = every[:, tied] @ np.linalg.pinv(self.rows[:, tied], 1e-10)

    def tip(self, node, arm=(0.0, 0.0, 0.0)):
        """The motion (6, unknown) at the tip of an arm from a node."""
        return carried(arm) @ np.eye(6, self.size, self.first[node])

    def _spring(self, gap, stiffness, damping=0.0, loss_factor=0.0):
        self.sprung.append((*gap, stiffness))
        used = np.flatnonzero(gap[0])
        for matrix, rate in zip(
            (self.K, self.C, self.loss), (stiffness, damping, stiffness * loss_factor), strict=True
        ):
            matrix[np.ix_(used, used)] += rate * np.outer(gap[0][used], gap[0][used])

    def _add_bar(self, bar):
        elastic, own = bar.energy(bar.strains, UNIT * bar.stiffness.T[..., None]), (bar.own,) * 2
        self.K[own] += elastic + bar.geometric(bar.keys.get("axial_force", 0.0))
        self.loss[own] += elastic * self.tables["materials"][bar.keys["material"]]["loss_factor"]
        self.M[own] += bar.energy(bar.motions, bar.inertia)
        for name, node, arm, x in zip(
            ("start", "end"), bar.keys["nodes"], bar.arms, (0, bar.length), strict=True
        ):
            rows = bar.axes @ self.tip(node, arm)
            rows[:, bar.own] -= bar.at(bar.motions, x)[0]
            springs = {"ry": 0, "rz": 0} if name in bar.keys.get("hinges", ()) else {}
            springs |= bar.keys.get("releases", {}).get(name, {})
            for dof in bar.joined:
                gap = rows[dof], [(node, bar.axes[dof, :3], arm)]
                if DOFS[dof] in springs:
                    self._spring(gap, springs[DOFS[dof]])
                else:
                    self.rigid.append(gap)

    def _add_attachments(self):
        for mass in self.tables["masses"]:
            tip = self.tip(mass["node"], vector(mass["offset"]))
            self.M += tip.T @ linalg.block_diag(mass["mass"] * np.eye(3), mass["inertia"]) @ tip
        for bush in self.tables["bushes"]:
            nodes = bush.get("nodes") or [bush["node"]]
            middle = np.mean([self.places[node] for node in nodes], axis=0)
            sides = [
                (n, sign, vector(bush.get("location", middle)) - self.places[n])
                for n, sign in zip(nodes, (1, -1), strict=False)
            ]
            axes = triad(bush["x"], bush.get("y"), self.space)
            rows = axes @ sum(sign * self.tip(node, arm) for node, sign, arm in sides)
            for name, stiffness in bush["stiffness"].items():
                dof = DOFS.index(name)
                gap = rows[dof], [(node, sign * axes[dof, :3], arm) for node, sign, arm in sides]
                self._spring(gap, stiffness, bush["damping"].get(name, 0.0), bush["loss_factor"])

    def _add_supports_and_links(self):
        for node, support in self.tables["supports"].items():
            axes = UNIT
            if isinstance(support, dict):
                axes, support = triad(support["x"], support.get("y"), self.space), support["held"]
            for name in {"clamped": DOFS, "pinned": DOFS[:3]}.get(str(support), support):
                if (dof := DOFS.index(name)) in self.active:
                    self.held[node, name] = len(self.rigid), axes[dof]
                    self.rigid.append((axes[dof] @ self.tip(node), []))
        for link in self.tables["rigid_links"]:
            leader, *followers = link["nodes"]
            for node in followers:
                arm = self.places[node] - self.places[leader]
                rows = self.tip(leader, arm) - self.tip(node)
                for dof in (d for d in self.active if DOFS[d] in link.get("dofs", DOFS)):
                    self.rigid.append((rows[dof], [(leader, UNIT[dof, :3], arm)]))
        for node in self.places:
            self.rigid += [(self.tip(node)[d], []) for d in range(6) if d not in self.active]

    def loads(self, load_case):
        return [load for load in self.tables["loads"] if load.get("load_case") == load_case]

    def forcing(self, load_case):
        """The load vector, and a motion that meets the moved supports."""
        force, gaps = np.zeros(self.size), np.zeros(len(self.rows))
        for bar in self.bars:
            force[bar.own] = bar.load_vector(self.loads(load_case))
        for load in self.loads(load_case):
            if "node" in load:
                force += load["amplitude"] * self.tip(load["node"])[DOFS.index(load["dof"])]
            elif "support" in load:
                gaps[self.held[load["support"], load["dof"]][0]] += load["amplitude"]
            for mass in self.tables["masses"] if "gravity" in load else ():
                force += (
                    mass["mass"]
                    * vector(load["gravity"])
                    @ self.tip(mass["node"], vector(mass["offset"]))[:3]
                )
        return force, self.inverse @ gaps

    def reduced(self, matrix):
        return self.free.T @ matrix @ self.free

    def solve(self, matrix, load_case):
        """The state (unknown,), and the forces that the constraints put on the frame."""
        force, moved = self.forcing(load_case)
        state = moved + self.free @ np.linalg.solve(
            self.reduced(matrix), self.free.T @ (force - matrix @ moved)
        )
        return state, self.inverse.T @ (matrix @ state - force)

    def nodal(self, state):
        return state[..., : 6 * len(self.places)].reshape(*state.shape[:-1], -1, 6)

    def reactions(self, multipliers):
        """The global forces (support, dof)."""
        total = {node: np.zeros(6) for node in self.tables["supports"]}
        for (node, _), (row, direction) in self.held.items():
            total[node] += multipliers[row] * direction
        return np.array(list(total.values()))

    def resultant(self, load_case):
        """The work (6,) of the loads in unit rigid motions about the origin."""
        force = self.forcing(load_case)[0]
        total = sum(force[self.first[n] :][:6] @ carried(place) for n, place in self.places.items())
        for bar in self.bars:
            # The unknowns of a member's start alone move it rigidly.
            total += (
                force[bar.own] @ bar.at(bar.motions, 0.0)[0].T @ bar.axes @ carried(bar.ends[0])
            )
        return total

    def geometric(self, load_case):
        """The stiffness that the static state of a load case adds."""
        state, multipliers = self.solve(self.K, load_case)
        G = np.zeros_like(self.K)
        for bar in self.bars:
            strain = bar.at(bar.strains, bar.x)[:, 0] @ state[bar.own]
            G[bar.own, bar.own] = bar.geometric(bar.stiffness[0] * strain)
        pulls = [(arms, -force) for (_, arms), force in zip(self.rigid, multipliers, strict=False)]
        pulls += [(arms, stiffness * row @ state) for row, arms, stiffness in self.sprung]
        gravity = sum(vector(load.get("gravity", [])) for load in self.loads(load_case))
        pulls += [
            ([(m["node"], gravity, vector(m["offset"]))], -m["mass"]) for m in self.tables["masses"]
        ]
        for arms, force in pulls:
            for node, direction, arm in arms:
                turns = slice(self.first[node] + 3, self.first[node] + 6)
                G[turns, turns] += second_order(force * direction, arm)
        return G

    def resolved_factor(self, load_case):
        """The factor on a load case up to which the series follow the members' shapes: it keeps
        their wavenumbers low, and their forces clear of those at which a section gives way."""
        state, limit = self.solve(self.K, load_case)[0], 1e10
        for bar in (bar for bar in self.bars if bar.theory != "truss"):
            force = bar.stiffness[0] * bar.at(bar.strains, bar.x)[:, 0] @ state[bar.own]
            bending = bar.stiffness[4:].min() * (bar.strains.shape[1] / bar.length) ** 2
            section = 0.7 * min(*bar.stiffness[1:3], bar.stiffness[3] / bar.wagner[3, 3])
            limit = min(limit, min(bending, section) / (abs(force).max() + 1e-9))
        return limit

    def lowest(self, stiffness, other, count):
        """The least positive λ in stiffness·x = λ·other·x, and their x (mode, unknown)."""
        size = self.free.shape[1]
        values, shapes = linalg.eigh(
            self.reduced(other), self.reduced(stiffness), subset_by_index=[size - count, size - 1]
        )
        positive = values[::-1] > 1e-10 * abs(values).max()
        return 1 / values[::-1][positive], (self.free @ shapes).T[::-1][positive]
