"""An independent reference for whole frames of any theory, by dense algebra in 150 digits.

It reads a case's tables as a user writes them, and shares no code with the product. Members are
cut at every load and probe. Each piece comes from a matrix exponential, doubled to its length.
An endless member is a very long one, very slightly damped.
"""

from itertools import pairwise

import numpy as np
import precise_energies
from flint import acb
from precise import (
    DIGITS,
    end_forces,
    entries,
    flint_matrix,
    flint_number,
    mp,
    negative_pivots,
    solved,
)
from precise_energies import DOFS

_TOGETHER = [{"ux", "lateral"}, {"uy", "rz"}, {"uz", "ry"}, {"rx", "warp"}]
_IN_AN_ARC = [_TOGETHER[0] | _TOGETHER[1], _TOGETHER[2] | _TOGETHER[3]]
#: A field that a rigid translation carries along with a dof.
_CARRIED = {"slab": "ux", "lower": "uy"}


def _unit(vector):
    return vector / mp.sqrt(vector @ vector)


def _cross(a, b):
    return np.array([a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)])


class _Member:
    """A member's geometry and its equations at s."""

    def __init__(self, tables, member, s):
        self.table, self.name = member, member["name"]
        self._place(tables)
        theory = tables.get("theories", {}).get(member.get("theory"))
        fields = DOFS + ["warp"] * member.get("warping", False)
        fields += ["lateral"] * (member.get("rod") == "mindlin-herrmann")
        self.is_truss = member.get("theory") == "truss"
        fields = theory["fields"] if theory else DOFS[:3] if self.is_truss else fields
        kept = np.isin(DOFS, kept_dofs(tables))
        moving = {DOFS[i] for i in range(6) if (abs(self.axes(0)[i, kept]) > 1e-12).any()}
        idle = [g for g in (_IN_AN_ARC if self.curvature else _TOGETHER) if not g & moving]
        self.fields = [field for field in fields if not any(field in group for group in idle)]
        self.n, self.loads = len(self.fields), tables.get("loads", ())
        beds = [bed for bed in tables.get("foundations", ()) if bed["member"] == self.name]
        section = tables.get("sections", {}).get(member.get("section"))
        material = tables["materials"][member["material"]]
        self._energies = lambda s: precise_energies.energies(
            self.fields, s, member, section, material, beds, self.curvature, theory
        )
        if self.is_truss:
            member = member | {"theory": "timoshenko"}
            section = {key: section[key] for key in ("EA", "mass")}
        self.s = s
        self.hessian, self.mass = (np.array(each.tolist()) for each in self._energies(s))
        self.A = self._state_matrix(self.hessian)

    def _place(self, tables):
        member, in_space = self.table, len(tables["nodes"][self.table["nodes"][0]]) == 3
        points = [tables["nodes"][node] for node in member["nodes"]] + [member.get("through", [])]
        a, b, c = (np.array([mp.mpf(v) for v in (*point, 0, 0, 0)[:3]]) for point in points)
        x, self.length, self.curvature = _unit(b - a), mp.sqrt((b - a) @ (b - a)), 0
        up = member.get("orientation", [0, 1, 0] if x[0] or x[2] else [1, 0, 0])
        z = _unit(_cross(x, up)) if in_space else [0, 0, 1]
        if "through" in member:
            z = _unit(_cross(c - a, b - c))
            rows = mp.matrix([list(b - a), list(c - a), list(z)])
            halves = [(b - a) @ (b - a) / 2, (c - a) @ (c - a) / 2, 0]
            inward = np.array(list(mp.lu_solve(rows, halves)))
            x, radius = _cross(_unit(inward), z), mp.sqrt(inward @ inward)
            angle = mp.atan2((b - a) @ x, (inward - b + a) @ _unit(inward)) % (2 * mp.pi)
            self.length, self.curvature = radius * angle, (1 if in_space else z[2]) / radius
            z = z if in_space else [0, 0, 1]
        self._axes = np.array([x, _cross(z, x), z])

    def axes(self, x):
        """From global dofs to local ones, x m along."""
        cos, sin = mp.cos(self.curvature * x), mp.sin(self.curvature * x)
        turned = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) @ self._axes
        return np.kron(np.eye(2, dtype=int), turned)

    def direction(self, name, x):
        """A global dof or a further field, on the local fields."""
        local = (
            dict(zip(DOFS, self.axes(x)[:, DOFS.index(name)], strict=True)) if name in DOFS else {}
        )
        return np.array([(local or {name: 1}).get(field, 0) for field in self.fields], object)

    def _load(self, x, endless=False):
        total = np.zeros(self.n, object)
        for load in self.loads:
            if "ground" in load:
                moved = dict(zip(self.fields, self.direction(load["ground"], x), strict=True))
                rigid = [moved[_CARRIED.get(field, field)] for field in self.fields]
                total -= self.mass @ rigid * load.get("amplitude", 1)
            elif "per_length" in load and load["member"] == self.name and not endless:
                total += self.direction(load["dof"], x) * load["per_length"]
        return total

    def _state_matrix(self, hessian, endless=False):
        """A on [q, f, 1, cos κx, sin κx]. A truss bar's is that of its stretching."""
        c, n = self.curvature, 1 if self.is_truss else self.n
        H = hessian[:: self.n // n, :: self.n // n]
        K0, K1, K2 = (flint_matrix(block) for block in (H[:n, :n], H[n:, :n], H[n:, n:]))
        C = solved(K2, flint_matrix(np.eye(n)))
        G = -C * K1
        A = np.zeros((2 * n + 3, 2 * n + 3), object)
        blocks = [[G, C], [K0 + K1.transpose() * G, -G.transpose()]]
        A[: 2 * n, : 2 * n] = np.block([[entries(block) for block in row] for row in blocks])
        places = (j * mp.pi / (2 * c) if c else 0 for j in range(3))
        start, quarter, half = (self._load(x, endless)[:n] for x in places)
        mean = (start + half) / 2
        A[n : 2 * n, 2 * n :] = -np.array([mean, start - mean, quarter - mean]).T
        A[-2, -1], A[-1, -2] = -c, c
        return flint_matrix(A)

    def _phase(self, x):
        return flint_matrix([[1], [mp.cos(self.curvature * x)], [mp.sin(self.curvature * x)]])

    def piece(self, start, length, A=None, counting=False):
        """D (2n, 2n), the nodal loads (2n, 1), and the number of clamped modes below s."""
        A = self.A if A is None else A
        n = (A.nrows() - 3) // 2
        forces, count = end_forces(A, n, length, counting)
        D, loads = (
            forces[:, : 2 * n],
            entries(-flint_matrix(forces[:, 2 * n :]) * self._phase(start)),
        )
        return (*(self._with_sideways(D, loads) if self.is_truss else (D, loads)), count)

    def _with_sideways(self, stretching, along):
        n, L, H = self.n, self.length, self.hessian
        D = np.kron([[2, 1], [1, 2]], H[:n, :n] * L / 6) + np.kron(
            [[1, -1], [-1, 1]], H[n:, n:] / L
        )
        loads = np.tile(self._load(0) * L / 2, 2)[:, None]
        D[::n, ::n], loads[::n] = stretching, along
        return entries(flint_matrix(D)), entries(flint_matrix(loads))

    def beyond(self, end):
        """D (n, n) and the loads (n, 1) of the endless part at an end."""
        hessian = np.array(self._energies(self.s * (1 - 1e-14j * mp.mpf(1)))[0].tolist())
        hessian[: self.n, : self.n] += self.mass * 1e-70
        A, far = self._state_matrix(hessian, endless=True), mp.mpf(10) ** (28 if self.s else 42)
        own = slice((1 - end) * self.n, (2 - end) * self.n)
        D, loads, _ = self.piece(self.length if end else -far, far, A)
        return D[own, own], loads[own]


def kept_dofs(tables):
    in_space = len(next(iter(tables["nodes"].values()))) == 3
    return tables.get("dofs", DOFS if in_space else ["ux", "uy", "rz"])


class Frame:
    """A frame's equations at s in rad/s. `signs` has −1 for each (member, field) that is measured
    the other way round."""

    @mp.workdps(DIGITS)
    def __init__(self, tables, s, counting=False, signs=None):
        self.tables, self.s, self._signs = tables, mp.mpc(s), signs or {}
        self._numbers, self._lines, self._terms, self._pieces, self._clamped = {}, {}, [], {}, 0
        self._members = {m["name"]: _Member(tables, m, self.s) for m in tables["members"]}
        for member in self._members.values():
            self._add_member(member, counting)
        self._add_at_nodes()
        size = len(self._numbers)
        self._D, self._f = np.full((size, size), acb(0)), np.full((size, 1), acb(0))
        self._inside = self._D.copy(), self._f.copy()
        for (columns, T), D, loads, outside in self._terms:
            added = (
                entries(T.transpose() * flint_matrix(D) * T),
                entries(T.transpose() * flint_matrix(loads)),
            )
            for matrix, vector in [(self._D, self._f), self._inside][: 2 - outside]:
                matrix[np.ix_(columns, columns)] += added[0]
                vector[columns] += added[1]
        self._free = [
            i
            for key, i in self._numbers.items()
            if not self._is_held(*key[:2]) and self._D[i, i] != 0
        ]

    def _is_held(self, node, name):
        support = self.tables.get("supports", {}).get(node, [])
        held = {"clamped": [name], "pinned": DOFS[:3], "anechoic": []}.get(str(support), support)
        idle = node in self.tables["nodes"] and name in set(DOFS) - set(kept_dofs(self.tables))
        return idle or name in held

    def _rows(self, sums):
        """The unknowns in some weighted `sums` of them, and the matrix of the weights."""
        keys = list(dict.fromkeys(key for each in sums for key in each))
        columns = [self._numbers.setdefault(key, len(self._numbers)) for key in keys]
        return columns, flint_matrix([[each.get(key, 0) for key in keys] for each in sums])

    def _station(self, member, x):
        end, sums = {0: 0, member.length: 1}.get(x), []
        hinged = end is not None and ("start", "end")[end] in member.table.get("hinges", ())
        axes, node = member.axes(x), member.table["nodes"][end or 0]
        for field in member.fields:
            if end is None or (hinged and field in ("ry", "rz")):
                sums.append({((member.name, x), field): 1})
            elif field in DOFS:
                weights = zip(DOFS, axes[DOFS.index(field)], strict=True)
                sums.append({(node, dof): w for dof, w in weights if abs(w) > 1e-100})
            else:
                lines = self._lines.setdefault((node, field), [])
                lines.append(axes[0, :3])
                line = next(i for i, t in enumerate(lines) if abs(t @ lines[-1]) > 0.9962)
                sums.append({(node, field, line): self._signs.get((member.name, field), 1)})
        return sums

    def _add_member(self, member, counting):
        items = [*member.loads, *self.tables.get("probes", ())]
        marks = {item["at"] for item in items if item.get("member") == member.name and "at" in item}
        for start, end in pairwise([0, *sorted(marks - {0}), member.length]):
            D, loads, count = member.piece(start, end - mp.mpf(start), counting=counting)
            rows = self._rows(self._station(member, start) + self._station(member, end))
            self._terms.append((rows, D, loads, False))
            self._pieces[member.name, end] = (rows, D, loads, 1)
            self._pieces.setdefault((member.name, start), (rows, D, loads, 0))
            self._clamped += count
        for end, node in enumerate(member.table["nodes"]):
            if self.tables.get("supports", {}).get(node) == "anechoic":
                rows = self._rows(self._station(member, end * member.length))
                self._terms.append((rows, *member.beyond(end), True))
        for load in member.loads:
            if load.get("member") == member.name and "at" in load:
                force = member.direction(load["dof"], load["at"]) * load.get("amplitude", 1)
                rows = self._rows(self._station(member, load["at"]))
                self._terms.append((rows, np.zeros((member.n,) * 2), force[:, None], False))

    @staticmethod
    def _key(node, name):
        return (node, name) if name in DOFS else (node, name, 0)

    def _add_at_nodes(self):
        def add(node, name, stiffness, load):
            rows = self._rows([{self._key(node, name): 1}])
            self._terms.append((rows, [[stiffness]], [[load]], False))

        loads = self.tables.get("loads", ())
        for load in (load for load in loads if "node" in load):
            add(load["node"], load["dof"], 0, load.get("amplitude", 1))
        for spring in self.tables.get("springs", ()):
            rate = spring["stiffness"] + self.s * spring.get("damping", 0)
            add(spring["node"], spring["dof"], rate, 0)
        for mass in self.tables.get("masses", ()):
            for dof in DOFS[:3]:
                shaken = sum(q.get("amplitude", 1) for q in loads if q.get("ground") == dof)
                add(mass["node"], dof, mass["mass"] * self.s**2, -mp.mpf(mass["mass"]) * shaken)

    def count(self):
        """The Wittrick–Williams count of modes below s, if undamped and `counting`."""
        return self._clamped + negative_pivots(
            flint_matrix(self._D[np.ix_(self._free, self._free)])
        )

    @mp.workdps(DIGITS)
    def readings(self):
        """Each probe's value."""
        u = np.full_like(self._f, acb(0))
        D, f = (
            flint_matrix(self._D[np.ix_(self._free, self._free)]),
            flint_matrix(self._f[self._free]),
        )
        u[self._free] = entries(solved(D, f)).reshape(-1, 1)
        return np.array([complex(self._read(probe, u)) for probe in self.tables["probes"]])

    def _read(self, probe, u):
        quantity, name = probe.get("quantity", "displacement"), probe.get("dof", "warp")
        if "node" in probe:
            i = self._numbers[self._key(probe["node"], name)]
            return (
                self._inside[0][i] @ u - self._inside[1][i] if quantity == "reaction" else u[i]
            )[0]
        member = self._members[probe["member"]]
        (columns, T), D, loads, end = self._pieces[member.name, probe["at"]]
        d, own = entries(T * flint_matrix(u[columns])), slice(end * member.n, (end + 1) * member.n)
        q, f = d[own, 0], (D @ d - loads)[own, 0] * (2 * end - 1)
        if quantity == "displacement":
            return q @ [flint_number(x) for x in member.direction(name, probe["at"])]
        if quantity != "strain":
            return f[member.fields.index(name)]
        state = [*q, *f] if not member.is_truss else [q[0], f[0]]
        rates = entries(member.A)[: len(state) // 2, : len(state)] @ state
        value = dict(zip([f + "'" for f in member.fields], rates, strict=False))
        value |= dict(zip(member.fields, q, strict=True))
        (y, z), c = probe.get("fibre", (0, 0)), member.curvature
        weights = {"ux'": 1, "uy": -c, "rz'": -y, "ry'": z, "rx": z * c}
        weights["warp'"] = -probe.get("sectorial", 0)
        return sum(value.get(key, 0) * flint_number(weight) for key, weight in weights.items())


def response(tables, frequency, **options):
    """Each probe's value at a `frequency` in Hz."""
    return Frame(tables, 2j * np.pi * frequency, **options).readings()


def count_below(tables, frequency, **options):
    """How many modes an undamped frame has below a `frequency` in Hz."""
    bare = tables | {"loads": [], "probes": []}
    return Frame(bare, 2j * np.pi * frequency, counting=True, **options).count()


def length_of(tables, member):
    """The length in m along a member."""
    return float(_Member(tables, member, 0).length)


def axes_of(tables, member, x):
    """The matrix (6, 6) from global dofs to local ones, x m along a member."""
    return _Member(tables, member, 0).axes(x).astype(float)


@mp.workdps(DIGITS)
def wavenumbers(tables, frequency):
    """All k in rad/m of the first member's waves exp(iωt − ikx), at a `frequency` in Hz."""
    A = _Member(tables, tables["members"][0], mp.mpc(2j * np.pi * frequency)).A
    return np.array(
        [1j * complex(x) for x in flint_matrix(entries(A)[:-3, :-3]).eig(algorithm="approx")]
    )
